from routing_core.cli import main

main()
