from ci.diagrams import FOLDER, draw


def test_the_manuals_diagrams_are_what_the_simulation_gives(tmp_path):
    drawn = {path.name: path.read_text() for path in draw(tmp_path)}
    assert drawn
    assert drawn == {path.name: path.read_text() for path in FOLDER.iterdir()}, "`make diagrams`"
