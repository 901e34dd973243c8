"""Reading a written page as its reader would."""

from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.attributes, self.addresses, self.text = html, set(), set(), [], ""
        self.tables, self._open = {}, set()  # the rows of each table, by its id or else its first heading
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        self.tags.add(tag)
        self._open.add(tag)
        self.attributes |= named.keys()
        self.addresses += [named[name] for name in ("src", "href") if name in named]
        if tag == "table":
            self._id, self._rows = named.get("id"), []
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("th", "td"):
            self._rows[-1].append("")

    def handle_endtag(self, tag):
        self._open.discard(tag)
        if tag == "table":
            self.tables.setdefault(self._id or self._rows[0][0], self._rows)

    def handle_data(self, data):
        if "style" not in self._open:
            self.text += data + " "
        if self._open & {"th", "td"}:
            self._rows[-1][-1] += data
