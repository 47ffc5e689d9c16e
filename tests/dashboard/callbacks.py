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


def callback(client, source, value, states=()):
    """The reply of the server's callback whose first input is `source`, such as "run.edit"."""

    def named(it):
        return f"{it['id']}.{it['property']}"

    listed = client.get("/_dash-dependencies").json
    (spec,) = (
        it for it in listed if named(it["inputs"][0]) == source and not it["clientside_function"]
    )
    outputs = [name.rsplit(".", 1) for name in spec["output"].strip(".").split("...")]
    given = {source: value, **dict(states)}
    call = {
        "output": spec["output"],
        "outputs": [{"id": id, "property": name} for id, name in outputs],
        **{
            key: [it | {"value": given.get(named(it))} for it in spec[key]]
            for key in ("inputs", "state")
        },
        "changedPropIds": [source],
    }
    return client.post("/_dash-update-component", json=call).json


def message_of(reply):
    return reply["sideUpdate"]["message"]["data"]["text"]
