from routing_core.cli._app import main

main()
