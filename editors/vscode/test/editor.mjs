// Real VS Code, as code-server in headless Chromium, with the packaged extension installed.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const here = import.meta.dirname;
const PATIENCE = 120_000;

export function fixture(name) {
  return fs.readFileSync(path.join(here, "../../fixtures", name), "utf8");
}

/** Repeats `check` until it stops throwing. */
export async function eventually(check, patience = PATIENCE) {
  for (const deadline = Date.now() + patience; ; await sleep(200)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export class Editor {
  /** Opens a new folder that holds `files`. */
  static async start(
    files,
    { settings = {}, viewport = { width: 1280, height: 800 }, scale = 1, isTrusted = true } = {},
  ) {
    const editor = new Editor();
    try {
      await editor.#launch(files, settings, viewport, scale, isTrusted);
      return editor;
    } catch (error) {
      await editor.stop();
      throw error;
    }
  }

  async #launch(files, settings, viewport, deviceScaleFactor, isTrusted) {
    this.home = fs.mkdtempSync(path.join(os.tmpdir(), "treebank-vscode-"));
    this.folder = path.join(this.home, "treebank");
    fs.mkdirSync(this.folder);
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(this.folder, name)), { recursive: true });
      fs.writeFileSync(path.join(this.folder, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
    }
    fs.mkdirSync(path.join(this.home, "data/User"), { recursive: true });
    const quiet = {
      "workbench.startupEditor": "none",
      "workbench.editor.enablePreview": false,
      "files.autoSave": "afterDelay",
      "files.autoSaveDelay": 100,
      "chat.commandCenter.enabled": false,
      "git.enabled": false,
      "security.workspace.trust.startupPrompt": "never",
    };
    fs.writeFileSync(
      path.join(this.home, "data/User/settings.json"),
      JSON.stringify({ ...quiet, ...settings }),
    );

    const entry = execFileSync(path.join(here, "install-code-server.sh"), { encoding: "utf8" }).trim();
    const args = [
      entry,
      "--user-data-dir",
      `${this.home}/data`,
      "--extensions-dir",
      `${this.home}/extensions`,
    ];
    const env = { PATH: process.env.PATH, HOME: this.home, EXTENSIONS_GALLERY: "{}" };
    execFileSync(process.execPath, [...args, "--install-extension", path.join(here, "../treebank-ls.vsix")], {
      env,
    });
    const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    if (isTrusted) args.push("--disable-workspace-trust");
    args.push("--bind-addr", "127.0.0.1:0", "--auth", "none", ...offline);
    this.server = spawn(process.execPath, args, { env, detached: true });
    let log = "";
    for (const stream of [this.server.stdout, this.server.stderr]) stream.on("data", (data) => (log += data));
    const address = await eventually(() => {
      const found = /HTTP server listening on (http:\S+)/.exec(log);
      if (!found) throw new Error(`code-server did not start:\n${log}`);
      return found[1];
    });

    this.browser = await chromium.launch({
      executablePath:
        process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.page = await this.browser.newPage({ viewport, deviceScaleFactor });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`${address}?folder=${this.folder}`);
    this.panel = this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
    this.code = this.page.locator(".editor-instance .monaco-editor").first();
    this.model = this.page.locator('[id="treebank-ls.treebank-ls.model"]');
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** The file as saved, which follows each edit at once. */
  read(name) {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  /** A click can miss while the explorer makes room for a new file, so it is repeated. */
  async open(name) {
    await eventually(async () => {
      await this.page.getByRole("treeitem", { name, exact: true }).dblclick();
      await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor({ timeout: 5000 });
    });
  }

  /** Opens a treebank, and waits until the server has analysed it. */
  async openServed(name) {
    await this.open(name);
    await this.model.filter({ hasNotText: /%|Treebank/ }).waitFor();
  }

  async goTo(line, column = 1) {
    await this.page.keyboard.press("Control+g");
    await this.pick(`:${line}:${column}`, `Go to line ${line}`);
  }

  /** Types into the open quick pick, and takes the row that holds `label`. */
  async pick(typed, label = typed, timeout = PATIENCE) {
    await this.page.locator(".quick-input-box input").fill(typed, { timeout });
    await this.page
      .locator(".quick-input-list .monaco-list-row.focused", { hasText: label })
      .waitFor({ timeout });
    await this.page.keyboard.press("Enter");
  }

  /** The palette lists what was available when it opened, so it is opened until the command is there. */
  async command(title) {
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.pick(`>${title}`, title, 5000).catch(async (error) => {
        await this.page.keyboard.press("Escape");
        throw error;
      });
    });
  }

  async showTree() {
    await this.command("Treebank: Show Tree");
    await this.panel.locator("svg").waitFor();
  }

  word(id) {
    return this.panel.locator(`[data-word="${id}"]`);
  }
}
