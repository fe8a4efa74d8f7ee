from storydrift.cli import main

main()
