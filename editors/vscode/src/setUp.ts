// The offer to set a project up for its language.

import * as vscode from "vscode";
import type { Done, Offer } from "./protocol";
import { announce, messageOf, type Server, showingErrors } from "./server";

const CONSENT = "Set It Up";

function folderOf(uri: vscode.Uri): string {
  return (vscode.workspace.getWorkspaceFolder(uri)?.uri ?? vscode.Uri.joinPath(uri, "..")).toString();
}

export class SetUp implements vscode.Disposable {
  /** The documents that the server has been asked about, and the folders that the user has. */
  private readonly asked = new Set<string>();
  private readonly listener: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.listener = server.onStatus(() => {
      for (const { uri, mismatch } of server.status?.documents ?? []) {
        if (mismatch) void showingErrors(() => this.offerOnce(vscode.Uri.parse(uri)));
      }
    });
  }

  private async offerOnce(uri: vscode.Uri): Promise<void> {
    if (this.asked.has(uri.toString()) || this.asked.has(folderOf(uri))) return;
    const offer = await this.offerFor(uri);
    if (!offer || this.asked.has(folderOf(uri))) return;
    this.asked.add(folderOf(uri));
    const answer = await vscode.window.showInformationMessage(offer.message, CONSENT, "Not Now");
    if (answer === CONSENT) await this.accept(uri, offer);
  }

  private async offerFor(uri: vscode.Uri): Promise<Offer | null> {
    this.asked.add(uri.toString());
    return vscode.workspace.isTrusted ? this.server.execute("offer", { uri: uri.toString() }) : null;
  }

  /** Asks in a dialog, and waits for the set-up. Says whether there was anything to offer. */
  async offer(uri: vscode.Uri, detail?: string): Promise<boolean> {
    const offer = await this.offerFor(uri);
    if (!offer) return false;
    this.asked.add(folderOf(uri));
    const answer = await vscode.window.showInformationMessage(
      offer.message,
      { modal: true, detail },
      { title: CONSENT },
      { title: "Not Now", isCloseAffordance: true },
    );
    if (answer?.title === CONSENT) await this.accept(uri, offer);
    return true;
  }

  private async accept(uri: vscode.Uri, { language }: Offer): Promise<void> {
    try {
      announce(await this.server.execute<Done>("setUp", { uri: uri.toString(), language }));
    } catch (error) {
      void vscode.window.showWarningMessage(`The language was not set up. ${messageOf(error)}`);
    }
  }

  dispose(): void {
    this.listener.dispose();
  }
}
