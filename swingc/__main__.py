from swingc.cli.main import main

main()
