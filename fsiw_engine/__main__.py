from fsiw_engine.cli import main

raise SystemExit(main())
