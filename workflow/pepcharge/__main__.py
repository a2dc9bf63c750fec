from pepcharge.cli.main import main

raise SystemExit(main())
