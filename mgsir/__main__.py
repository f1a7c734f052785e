from mgsir.cli import main

main()
