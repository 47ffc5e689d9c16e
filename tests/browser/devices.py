"""The screens that the pages are for."""

LAPTOP = {"width": 1366, "height": 768}
PROJECTOR = {"width": 1920, "height": 1080}
PHONE = {"width": 390, "height": 844}
TOUCH_PHONE = {"viewport": PHONE, "has_touch": True, "is_mobile": True}
# What a browser's own bars leave of an old phone, upright and on its side, and of a small laptop.
CRAMPED = [
    {"width": 375, "height": 553},
    {"width": 740, "height": 360},
    {"width": 1366, "height": 650},
]
