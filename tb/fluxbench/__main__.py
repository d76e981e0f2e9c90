from fluxbench.cli import main

main()
