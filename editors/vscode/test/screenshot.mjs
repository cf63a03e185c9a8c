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
  { settings, viewport: { width: 1180, height: 860 }, scale: 1.5 },
);
try {
  await editor.openServed("harbour.conllu");
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.showTree();
  await editor.page.waitForTimeout(1000);
  await editor.keys(
    "Home",
    "ArrowRight",
    "ArrowRight",
    "ArrowRight",
    ["tVERB\n"],
    "ArrowRight",
    "ArrowRight",
    "r",
  );
  await editor.panel.locator("#rows li").first().waitFor();
  await editor.code.locator(".view-line", { hasText: /VERB.*root/ }).waitFor();
  await editor.page.waitForTimeout(3000);
  await editor.page.screenshot({ path: path.join(import.meta.dirname, "../../../docs/screenshot.png") });
} finally {
  await editor.stop();
}
