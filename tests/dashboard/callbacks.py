"""Call the app's callbacks as the browser does."""


def page_content(client, path, search=""):
    """The components that Dash's router sends for an address, without the frame."""
    address = {"pathname": path, "search": search}
    call = {
        "output": ".._pages_content.children..._pages_store.data..",
        "outputs": [
            {"id": "_pages_content", "property": "children"},
            {"id": "_pages_store", "property": "data"},
        ],
        "inputs": [
            {"id": "_pages_location", "property": name, "value": value}
            for name, value in address.items()
        ],
        "changedPropIds": ["_pages_location.pathname"],
    }
    reply = client.post("/_dash-update-component", json=call)
    assert reply.status_code == 200
    return reply.json["response"]["_pages_content"]["children"][1]
