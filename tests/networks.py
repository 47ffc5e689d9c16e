"""A laptop's network interfaces, as stand-ins."""

from ifaddr import IP, Adapter

LAPTOP = [
    Adapter("lo", "lo", [IP("127.0.0.1", 8, "lo"), IP(("::1", 0, 0), 128, "lo")]),
    Adapter("docker0", "docker0", [IP("172.17.0.1", 16, "docker0")]),
    Adapter("eth0", "eth0", [IP("169.254.3.4", 16, "eth0"), IP(("fe80::1", 0, 2), 64, "eth0")]),
    Adapter(
        "wlan0", "Wi-Fi", [IP("192.168.1.20", 24, "wlan0"), IP(("fd00::7", 0, 0), 64, "wlan0")]
    ),
]
