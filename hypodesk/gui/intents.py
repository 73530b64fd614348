"""What the analyst asks for. Panels emit these; the controller acts and sends a new scene."""

from PySide6.QtCore import QObject, Signal


class Intents(QObject):
    trial_dragged = Signal(object)  # Hypocentre, at each move of the hand
    trial_placed = Signal(object)  # Hypocentre: released, typed or taken from an agency
    trial_nudged = Signal(object)  # Hypocentre, a key's step away: it stays there
    misfit_grid_wanted = Signal(object)  # (south, north, west, east) in degrees, or None for none

    picks_selected = Signal(object)  # frozenset of pick indices
    picks_edited = Signal(object, str)  # the event's whole new tuple of picks; the name for Undo
    settings_edited = Signal(object, str)  # a dict of new values by field; the name for Undo

    step_chosen = Signal(int)  # show this iteration, and pause
    play_toggled = Signal(bool)
    pace_changed = Signal(int)  # milliseconds per iteration; 0 is instant

    problem_reported = Signal(str)  # a sentence for the analyst, such as why an edit was refused
    confirmed = Signal(str)  # a passing word, where nothing is wrong
