#!/usr/bin/env python3
"""Every Seedwise command. `manage.py help` lists them."""

from webapp.cli.main import main

if __name__ == "__main__":
    main()
