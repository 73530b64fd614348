from support.data_dialogs import command


def refuse(analyst):
    analyst.controller.intents.problem_reported.emit("That is not a time.")
    return analyst.find("notices")


def test_a_banner_moves_nothing_and_goes_when_the_analyst_mends_something(lima):
    tabs = lima.window.tabs
    place, banner = tabs.geometry(), refuse(lima)
    lima.settle()
    assert banner.isVisible() and tabs.geometry() == place
    assert banner.x() > tabs.tabBar().tabRect(3).right()
    lima.workspace.edit_picks(lima.scene.picks[1:], "Delete")
    assert not banner.isVisible()


def test_a_failure_to_save_outlasts_the_next_edit(lima):
    lima.window.projects.reported.emit(["The disk is full."], [])
    lima.workspace.edit_picks(lima.scene.picks[1:], "Delete")
    assert lima.find("notices").isVisible()


def test_more_opens_the_log_at_the_banners_own_sentences(lima):
    lima.window.notices.report(["First.", "Second."])
    lima.click("notice_more")
    chosen = lima.find("message_log").textCursor().selection().toPlainText().splitlines()
    assert [line.split()[1] for line in chosen] == ["First.", "Second."]


def test_undo_says_what_it_took_back(lima):
    command(lima, "undo")
    assert lima.find("confirmation").text() == "Undone: Open."
