#!/usr/bin/env python3
from blockbook.cli import main

if __name__ == "__main__":
    main()
