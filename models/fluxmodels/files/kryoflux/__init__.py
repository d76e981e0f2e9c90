"""KryoFlux captures: a stream file for each track."""
