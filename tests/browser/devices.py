"""The screens that the pages are for."""

LAPTOP = {"width": 1366, "height": 768}
PROJECTOR = {"width": 1920, "height": 1080}
PHONE = {"width": 390, "height": 844}
TOUCH_PHONE = {"viewport": PHONE, "has_touch": True, "is_mobile": True}
