"""The standalone program's entry point."""

from multiprocessing import freeze_support

if __name__ == "__main__":
    freeze_support()  # worker processes start through this same program
    from tui_actrec.cli import main

    main()
