"""What epitui is compared with."""
