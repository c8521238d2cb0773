from django import template

from portal.menu import menu

register = template.Library()
register.simple_tag(menu, name="side_menu")
