"""The least Textual app: a line of text."""

from textual.app import App
from textual.widgets import Static


class Bare(App):
    def compose(self):
        yield Static("First frame")


Bare().run()
