from shopwright.cli import main

main()
