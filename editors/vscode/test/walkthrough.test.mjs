import { after, before } from "node:test";
import { Editor, scenarios } from "./editor.mjs";

let editor;
before(async () => {
  editor = await Editor.start({});
});
after(() => editor?.stop());
const scenario = scenarios(() => editor);

scenario("the walkthrough opens a sample whose slips are underlined", async () => {
  await editor.command("Welcome: Open Walkthrough...");
  await editor.page.locator(".quick-input-list").getByText("Annotate a Treebank").click();
  await editor.page.getByText("Open the Sample Treebank").click();
  await editor.page.locator(".squiggly-warning").first().waitFor();
  if (process.env.SCREENSHOT) await editor.page.screenshot({ path: process.env.SCREENSHOT });
});
