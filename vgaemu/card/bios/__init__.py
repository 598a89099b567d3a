"""The video BIOS. `services.py` takes each INT 10h to the file that has its function."""
