"""The playground in Chromium. Any script error or violation of the policy fails a test."""

import csv
import json
import os
import random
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


def paste(page, text):
    page.fill("#received", text)
    page.keyboard.press("Enter")


def add_curve(page, curves):
    page.click("#run")
    expect(page.locator("#plot .curve")).to_have_count(curves)
    expect(page.locator("#rates-status")).to_contain_text("Finished")


def saved(page, control):
    with page.expect_download() as download:
        page.click(control)
    return download.value.path().read_bytes()


def saved_rows(page):
    return list(csv.DictReader(saved(page, "#save").decode().splitlines()))


def drag_across(page, selector, height):
    page.locator(selector).scroll_into_view_if_needed()
    box = page.locator(selector).bounding_box()
    page.mouse.move(box["x"] + 0.1 * box["width"], box["y"] + height * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + height * box["height"])
    page.mouse.up()


def run_curl(page, block, **variables):
    command = page.locator(f"#{block} pre").text_content()
    environment = os.environ | {"no_proxy": "*"} | variables
    return subprocess.run(
        ["sh"], input=command, env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_a_message_survives_errors_and_erasures(page):
    expect(page.locator("#candidates")).to_contain_text("“hello world”")
    expect(page.locator("#parameters")).to_contain_text("Rate k/n0.5")
    for key, role in [("Home", "data"), ("End", "parity")]:
        page.press("#canvas", key)
        expect(page.locator("#pointed")).to_contain_text(f"{role}: sent")
    page.fill("#message", "<b>é")
    expect(page.locator("#candidates")).to_contain_text("“<b>é”")
    assert page.locator("#candidates b").count() == 0

    page.click("#scatter")
    expect(page.locator("#candidates")).to_contain_text("Distance 13 · the sent message")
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
    expect(page.locator("#radius-value")).to_have_text("12")
    expect(page.locator("#candidates")).to_contain_text("Distance 0 ")


def test_the_list_grows_past_half_the_distance_by_keyboard(page):
    choose(page, "Hermitian [8, 4]")
    expect(page.locator("#candidates")).to_contain_text("1 2 3 0")
    page.fill("#message", "3, 3, 0, 3")
    expect(page.locator("#received")).to_have_value("3 3 3 3 0 0 0 0")
    paste(page, "3 0 0 3 0 0 0 0")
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


def test_a_word_from_elsewhere_is_decoded_in_any_notation(page, http):
    choose(page, "Reed–Solomon [32, 16]")
    expect(page.locator("#verdict")).to_contain_text("recovered")
    sent = http.post("/v1/codes/rs-f256-n32-k16/encode/raw", content=b"from another app").content
    for errors, spell in enumerate(
        [
            lambda word: json.dumps(list(word)),
            bytes.hex,
            lambda word: word.hex(" ").upper(),
            lambda word: word.hex(":", 2),
            lambda word: ", ".join(map(hex, word)),
        ],
        2,
    ):
        paste(page, spell(bytes(errors) + sent[errors:]))
        expect(page.locator("#verdict")).to_contain_text(f"with {errors} errors corrected")
        expect(page.locator("#error-count")).to_have_text(f"{errors}")
        expect(page.locator("#candidates")).to_contain_text("“from another app”")
    paste(page, "??" + sent[1:].hex())
    expect(page.locator("#erasure-count")).to_have_text("1")
    for wrong, reason in [(sent[1:].hex(), "32 symbols, not 31"), ("1 " * 31 + "256", "“256” at")]:
        paste(page, wrong)
        expect(page.locator("#received-error")).to_contain_text(reason)
    page.fill("#message", "mine again")
    expect(page.locator("#verdict")).to_contain_text("recovered")

    choose(page, "Binary Goppa [128, 65]")
    expect(page.locator("#verdict")).to_contain_text("recovered")
    paste(page, "a0" + "00" * 15)
    expect(page.locator("#verdict")).to_contain_text("with 2 errors corrected")
    expect(page.locator("#notation")).to_contain_text("packed bits")


def test_a_link_holds_the_whole_state(page, visit):
    choose(page, "Hermitian [64, 10]")
    page.fill("#message", "a&b=")
    expect(page.locator("#candidates")).to_contain_text("“a&b=”")
    page.click("#scatter")
    page.press("#canvas", "Delete")
    page.select_option("#algorithm", "guruswami_sudan")
    page.fill("#radius", "25")
    page.get_by_label("Bit flips").check()
    page.fill("#entries", "0.1, 0.15")
    page.fill("#trials", "20")
    add_curve(page, 1)
    page.wait_for_url(re.compile("curves="))

    shared = visit(page.url)
    expect(shared.locator("#plot .curve")).to_have_count(1)
    decode(shared, "recovered")
    for control in ["preset", "message", "received", "algorithm", "radius", "entries", "trials"]:
        expect(shared.locator(f"#{control}")).to_have_value(page.input_value(f"#{control}"))
    assert saved_rows(shared) == saved_rows(page)

    paste(page, "f" * 63 + "0")
    page.wait_for_url(re.compile("word="))
    page.reload()
    decode(page, "with 1 error corrected")


def test_a_garbled_link_still_opens(visit, server):
    garbage = "algorithm=x&radius=x&channel=x&view=x&damage=99_1.3_99&word=1&curves=eJz"
    page = visit(f"{server}/#{garbage}&rates-algorithm=x")
    expect(page.locator("#rates-status")).to_contain_text("cannot be read")
    decode(page, "recovered")


def test_leaning_brings_a_second_codeword_within_reach(page):
    choose(page, "Hermitian [64, 10]")
    expect(page.locator("#verdict")).to_contain_text("recovered")
    page.click("#lean")
    expect(page.locator("#error-count")).not_to_have_text("0")
    page.fill("#radius", "28")
    decode(page, re.compile("[2-9] codewords within 28"))


def test_every_preset_decodes_and_fits_a_narrow_screen(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.reload()
    expect(page.locator("#decode")).to_be_in_viewport()
    expect(page.locator("#canvas")).to_be_in_viewport(ratio=0.5)
    for title in page.locator("#preset option:enabled").all_text_contents()[1:]:
        choose(page, title)
        expect(page.locator("#decode")).to_be_enabled()
        page.click("#scatter")
        decode(page, "recovered")
        expect(page.locator("#candidates")).to_contain_text(
            f"Distance {page.input_value('#noise')} "
        )
        assert page.evaluate("document.documentElement.scrollWidth") == 340
        assert page.locator("*").count() < 600, "a long word must not become many elements"
    page.click("#sample")
    expect(page.locator("#decode")).to_be_hidden()


def test_errors_stand_beside_their_fields_as_text(page):
    hostile = "<img src=x onerror=alert(1)> ' $(exit 1) `exit 1` \\ \" !"
    page.fill("#spec", json.dumps({"family": "hermitian", "q": 4, "m": 15, hostile: 1}))
    page.click("#load")
    expect(page.locator("#spec-error")).to_contain_text(hostile)
    assert hostile in json.loads(run_curl(page, "code-curl"))["detail"]
    assert page.locator("main img").count() == 0

    page.fill("#message", "this is far too long")
    expect(page.locator("#message-error")).to_contain_text("holds 16")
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


def test_codes_and_decoders_are_compared_on_a_channel_of_bits(page):
    expect(page.get_by_label("Eb/N0", exact=True)).to_be_checked()
    page.fill("#entries", "4, 4.5")
    page.fill("#trials", "60")
    add_curve(page, 1)
    page.select_option("#rates-algorithm", label="Chase")
    page.fill("#test-positions", "3")
    add_curve(page, 2)
    choose(page, "Reed–Solomon [32, 16]")
    expect(page.locator("#entries")).to_have_value("4, 4.5")
    add_curve(page, 3)
    expect(page.locator("#curves")).to_contain_text("Reed–Solomon [32, 16] · Chase, η = 3")
    expect(page.locator("#curves")).to_contain_text("Uncoded, in words of 128 bits")
    expect(page.locator("#plot .predicted")).to_have_count(1)
    hard, soft, _ = saved_rows(page)[1::2]
    assert float(hard["predicted_miss_rate"]) == pytest.approx(0.21, abs=0.01)
    assert int(soft["word_errors"]) < int(hard["word_errors"])
    page.get_by_label("Bits", exact=True).check()
    expect(page.locator("#plot")).to_contain_text("bit error rate")
    expect(page.locator("#plot .uncoded")).to_have_count(1)
    uncoded = """async () => {
        const { CHANNELS } = await import("./playground/channels.js");
        return [0, 9.5879].map(CHANNELS.ebn0_db.uncoded);
    }"""
    assert page.evaluate(uncoded) == pytest.approx([0.0786496, 1e-5], rel=1e-3)

    choose(page, "Elliptic curve [42, 10]")
    expect(page.get_by_label("Symbol errors")).to_be_checked()
    page.fill("#entries", "1e-9, 0.1")
    page.fill("#trials", "0")
    page.click("#run")
    expect(page.locator("#plot")).to_contain_text("10⁻¹⁰⁰")


def test_a_picture_is_scribbled_on_and_restored(page):
    page.click("#sample")
    expect(page.locator("#file-verdict")).to_contain_text("Protected")
    original = saved(page, "#save-restored")
    drag_across(page, "#damaged-view canvas", 0.5)
    expect(page.locator("#file-verdict")).to_contain_text("Restored exactly")
    assert saved(page, "#save-restored") == original
    assert saved(page, "#save-damaged")[: len(original)] != original
    drag_across(page, "#byte-map", 0.3)
    expect(page.locator("#file-verdict")).to_contain_text("Too much is damaged")
    expect(page.locator("#save-restored")).to_be_disabled()
    page.click("#undo")
    expect(page.locator("#file-verdict")).to_contain_text("Protected")

    picture = {"name": "page.png", "mimeType": "image/png", "buffer": page.screenshot()}
    page.set_input_files("#file", picture)
    page.get_by_label("Unpack to pixels").check()
    expect(page.locator("#file-name")).to_contain_text("page.bmp")


def test_a_dropped_file_survives_each_kind_of_damage(page, tmp_path, monkeypatch):
    content = random.Random(1).randbytes(30_000)
    files = """bytes => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], "it's.bin"));
        return transfer;
    }"""
    page.dispatch_event("h1", "drop", {"dataTransfer": page.evaluate_handle(files, list(content))})
    expect(page.locator("#file-verdict")).to_contain_text("Protected")
    for harm in ["#cut", "#scatter-bytes", "#burst"]:
        page.click(harm)
        assert saved(page, "#save-restored") == content
    expect(page.locator("#damaged-view mark").first).to_be_visible()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.bin.protected").write_bytes(saved(page, "#save-damaged"))
    run_curl(page, "recover-curl")
    assert (tmp_path / "restored-it's.bin").read_bytes() == content


def test_a_code_is_stored_only_once_a_server_does_not_know_it(page, http):
    assert '"systematic"' not in http.get("/v1/codes").text
    unknown = {"status": 404, "json": {"code": "not_found", "detail": "another replica"}}
    page.route("**/encode", lambda route: route.fulfill(**unknown), times=1)
    page.fill("#message", "again")
    expect(page.locator("#candidates")).to_contain_text("“again”")
    assert '"systematic"' in http.get("/v1/codes").text


def test_curves_are_plotted_cancelled_and_saved(page, http):
    choose(page, "Hermitian [64, 10]")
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
    rows = saved_rows(page)
    assert [row["word_errors"] for row in rows] == ["0", "10", "10", "0", "0", "10"]
    assert float(rows[0]["word_error_rate_high"]) == pytest.approx(1 - 0.025**0.1)
    assert json.loads(rows[0]["spec"]) == {"family": "hermitian", "q": 4, "m": 15}

    page.get_by_label("Symbol errors").check()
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
