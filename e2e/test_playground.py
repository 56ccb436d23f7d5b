"""The playground in Chromium. Any script error or violation of the policy fails a test."""

import csv
import json
import os
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

from support import client, serve, wait_until

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    context, faults = browser.new_context(viewport={"width": 1200, "height": 800}), []

    context.set_default_timeout(60_000)

    def note_error(message):
        # Chromium logs each refusal by the API too, and those the page handles.
        if message.type == "error" and "/v1/" not in message.location["url"]:
            faults.append(message.text)

    def visit(url):
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", note_error)
        policy = page.goto(url).headers["content-security-policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
        return page

    yield visit
    context.close()
    assert faults == []


@pytest.fixture
def page(visit, server):
    page = visit(server)
    expect(page.locator("#verdict")).to_contain_text("recovered")
    return page


def choose(page, title):
    page.select_option("#preset", label=title)
    expect(page.locator("#code-name")).to_contain_text(re.search(r"\[.*\]", title)[0])


def decode(page, verdict):
    """Presses Decode, since whether the page decodes unasked depends on the server's estimate."""
    page.click("#decode")
    expect(page.locator("#verdict")).to_contain_text(verdict)


def run_curl(page, block, **variables):
    command = page.locator(f"#{block} pre").text_content()
    environment = os.environ | {"no_proxy": "*"} | variables
    return subprocess.run(
        ["sh"], input=command, env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_a_message_survives_errors_and_erasures(page):
    expect(page.locator("#parameters")).to_contain_text("Unique radius24")
    page.fill("#message", "<b>é")
    expect(page.locator("#candidates")).to_contain_text("“<b>é”")
    assert page.locator("#candidates b").count() == 0

    page.click("#scatter")
    expect(page.locator("#candidates")).to_contain_text("Distance 24 · the sent message")
    (candidate,) = json.loads(run_curl(page, "decode-curl"))["candidates"]
    assert candidate["codeword"] == json.loads(run_curl(page, "word-curl"))["codeword"]

    page.click("#repair")
    page.get_by_label("Rows").check()
    middle = page.locator("#canvas").bounding_box()
    spot = {"x": middle["width"] / 2 + 15, "y": middle["height"] / 2 + 15}
    page.click("#canvas", position=spot)
    expect(page.locator("#candidates")).to_contain_text("Distance 1 ")
    page.get_by_role("radio", name="Erase").check()
    page.click("#canvas", position=spot)
    expect(page.locator("#erasure-count")).to_have_text("1")
    expect(page.locator("#radius-value")).to_have_text("23")
    expect(page.locator("#candidates")).to_contain_text("Distance 0 ")


def test_the_list_grows_past_half_the_distance_by_keyboard(page):
    choose(page, "Hermitian [8, 4]")
    expect(page.locator("#candidates")).to_contain_text("1 2 3 0")
    page.fill("#message", "3, 3, 0, 3")
    expect(page.locator("#received")).to_have_value("3 3 3 3 0 0 0 0")
    page.fill("#received", "3 0 0 3 0 0 0 0")
    page.keyboard.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("No codeword found within 1")
    expect(page.locator("#costs rect")).to_have_count(3)
    page.press("#radius", "ArrowRight")
    expect(page.locator("#plan")).to_contain_text("Guruswami–Sudan, s = ")
    decode(page, "2 codewords within 2")

    page.press("#repair", "Enter")
    for key in ["Home", "ArrowUp", "Delete", "ArrowRight"]:
        page.press("#canvas", key)
    expect(page.locator("#pointed")).to_have_text("Position 2 at (1, 2): sent 3, intact")
    page.keyboard.press("Enter")
    expect(page.locator("#received")).to_have_value(re.compile(r"3 \? [012] 3 0 0 0 0"))


def test_leaning_brings_a_second_codeword_within_reach(page):
    page.click("#lean")
    expect(page.locator("#error-count")).not_to_have_text("0")
    page.fill("#radius", "28")
    decode(page, re.compile("[2-9] codewords within 28"))


def test_every_preset_decodes_and_fits_a_narrow_screen(page):
    page.set_viewport_size({"width": 340, "height": 700})
    for title in page.locator("#preset option:enabled").all_text_contents()[1:]:
        choose(page, title)
        expect(page.locator("#decode")).to_be_enabled()
        page.click("#scatter")
        decode(page, "recovered")
        expect(page.locator("#candidates")).to_contain_text(
            f"Distance {page.input_value('#noise')} "
        )
        assert page.evaluate("document.documentElement.scrollWidth") == 340
        assert page.locator("*").count() < 500, "a long word must not become many elements"


def test_errors_stand_beside_their_fields_as_text(page):
    hostile = "<img src=x onerror=alert(1)> ' $(exit 1) `exit 1` \\ \" !"
    page.fill("#spec", json.dumps({"family": "hermitian", "q": 4, "m": 15, hostile: 1}))
    page.click("#load")
    expect(page.locator("#spec-error")).to_contain_text(hostile)
    assert hostile in json.loads(run_curl(page, "code-curl"))["detail"]
    assert page.locator("main img").count() == 0

    page.fill("#message", "far too long")
    expect(page.locator("#message-error")).to_contain_text("holds 5")
    page.fill("#message", "ok")
    expect(page.locator("#message-error")).to_have_count(0)
    page.get_by_label("Error count").check()
    for field, wrong, reason in [
        ("rates-radius", "60", "beyond the reach"),
        ("entries", "1, 65", "65 errors do not fit"),
        ("trials", "many", "not a whole number"),
    ]:
        page.fill(f"#{field}", wrong)
        page.click("#run")
        expect(page.locator(f"#{field}-error")).to_contain_text(reason)
        expect(page.locator("#rates-panel [aria-invalid=true]")).to_have_id(field)


def test_a_command_too_long_for_one_argument_still_runs(page):
    page.fill("#spec", '{"family": "hermitian", "q": 2, "m": 4' + " " * 140_000 + "}")
    page.click("#load")
    expect(page.locator("#code-name")).to_contain_text("[8, 4]")
    assert json.loads(run_curl(page, "code-curl"))["n"] == 8


def test_curves_are_plotted_cancelled_and_saved(page, http):
    page.get_by_label("Error count").check()
    page.fill("#entries", "24..26")
    page.fill("#trials", "10")
    for curves, radius in enumerate(["", "25"], 1):
        page.fill("#rates-radius", radius)
        page.click("#run")
        expect(page.locator("#plot .curve")).to_have_count(curves)
        expect(page.locator("#rates-status")).to_contain_text("Finished 30 trials")
    expect(page.locator("#plot .bound")).to_have_count(3)
    expect(page.locator("#progress")).to_have_js_property("value", 1)
    assert "event: result" in run_curl(page, "rates-curl")
    with page.expect_download() as download:
        page.click("#save")
    rows = list(csv.DictReader(download.value.path().read_text().splitlines()))
    assert [row["word_errors"] for row in rows] == ["0", "10", "10", "0", "0", "10"]
    assert float(rows[0]["word_error_rate_high"]) == pytest.approx(1 - 0.025**0.1)
    assert json.loads(rows[0]["spec"]) == {"family": "hermitian", "q": 4, "m": 15}

    page.get_by_label("Probability").check()
    page.fill("#entries", "0.3..0.5 step 0.1")
    page.fill("#trials", "1e12")
    page.fill("#max-failures", "")
    page.click("#run")
    expect(page.locator("#plot circle")).to_have_count(3)
    page.click("#cancel")
    expect(page.locator("#rates-status")).to_contain_text("Cancelled")
    expect(page.locator("#plot circle")).to_have_count(3)
    wait_until(lambda: "jobs_running 0" in http.get("/metrics").text, "the run to stop", seconds=30)


def test_an_api_key_is_asked_for_and_never_shown(visit):
    with serve("--api-keys", "sesame") as url, client(url) as http:
        page = visit(url)
        expect(page.locator("#key-error")).to_contain_text("needs an API key")
        expect(page.locator("#key")).to_be_focused()
        page.keyboard.type("sesame\n")
        expect(page.locator("#verdict")).to_contain_text("recovered")
        assert "sesame" not in page.locator("main").text_content()
        assert json.loads(run_curl(page, "code-curl", AGCODES_KEY="sesame"))["n"] == 64
        stored = http.get("/v1/codes", headers={"Authorization": "Bearer sesame"})
        assert stored.is_success and "hermitian" not in stored.text
        page.close()
