from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QTabBar

from support.analyst import wait_until
from support.data_dialogs import command


def test_room_for_waveforms_goes_with_their_project(start_window):
    def behind_the_map(analyst):
        tab = analyst.window.locate_tab
        return tab.tabifiedDockWidgets(tab.docks["map"])

    analyst = start_window()
    analyst.click("welcome_example_waveforms-synthetic")
    wait_until(lambda: behind_the_map(analyst))
    analyst.window.remember_layout()
    later = start_window()
    later.open_lima()
    assert not behind_the_map(later)

    command(analyst, "example_lima-2003")
    wait_until(lambda: analyst.scene.event == "20030528-212658")
    assert not behind_the_map(analyst)
    assert not analyst.window.locate_tab.docks["residual_table"].visibleRegion().isEmpty()


def test_a_floating_panel_stays_with_its_tab(lima):
    dock = lima.window.locate_tab.docks["map"]
    dock.setFloating(True)
    command(lima, "show_catalogue_tab")
    assert not dock.isVisible()
    command(lima, "show_locate_tab")
    assert dock.isVisible() and dock.isFloating()


def test_a_tabbed_panel_is_closed_from_its_tab(lima):
    tab = lima.window.locate_tab
    (bar,) = (b for b in tab.findChildren(QTabBar) if b.isVisible() and b.tabText(2) == "Misfit")
    point = bar.tabRect(2).center()
    click = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, bar.mapToGlobal(point))
    QApplication.sendEvent(bar, click)
    menu = lima.find("dock_menu")
    menu.actions()[-1].trigger()
    menu.close()
    assert tab.docks["misfit"].isHidden() and not tab.docks["wadati"].isHidden()
