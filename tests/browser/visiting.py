"""What the tests of pages share."""

import re

MATHJAX = "**/_static/mathjax/**"


def guarded_page(browser):
    page = browser.new_page()
    page.faults = []

    def guard(route):
        page.faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), guard)
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on(
        "console",
        lambda m: m.type == "error" and page.faults.append(f"{m.text} {m.location}"),
    )
    return page


def right_and_wrong_entries(question):
    content = question.content
    if question.options:
        ranked = sorted(content["options"], key=lambda option: not option[1])
        return [text for text, _, _ in ranked]
    values = [content["answer"], *(value for value, _ in content["mistakes"])]
    digits, unit = content["digits"], content.get("unit", "")
    return [f"{value:.{digits}f} {unit}".strip() for value in [*values, values[0] + 7]]
