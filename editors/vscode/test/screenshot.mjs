// Retakes docs/screenshot.png with the packaged extension: `node editors/vscode/test/screenshot.mjs`.

import path from "node:path";
import { Editor, fixture } from "./editor.mjs";

const settings = {
  "editor.minimap.enabled": false,
  "breadcrumbs.enabled": false,
  "editor.fontSize": 13,
  "editor.cursorBlinking": "solid",
};
const editor = await Editor.start(
  { "harbour.conllu": fixture("screenshot.conllu") },
  { settings, viewport: { width: 1100, height: 860 }, scale: 1.5 },
);
try {
  await editor.openServed("harbour.conllu");
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.goTo(11);
  await editor.showTree();
  await editor.panel.locator(".label.alternative").waitFor();
  await editor.code.locator(".squiggly-warning").first().waitFor();
  await editor.code.locator(".view-line", { hasText: /NOUN.*obl/ }).waitFor();
  await editor.page.waitForTimeout(1000);
  await editor.page.screenshot({ path: path.join(import.meta.dirname, "../../../docs/screenshot.png") });
} finally {
  await editor.stop();
}
