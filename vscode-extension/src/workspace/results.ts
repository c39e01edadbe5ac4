import * as path from 'node:path';
import * as vscode from 'vscode';
import { toRange } from '../editors';
import type { FileMatches, Match, WorkspaceResult } from '../protocol';
import { counted, excerpt, matches, number } from '../text';

/** Beyond this many files, new ones arrive folded: each open one costs the window a request. */
const MOST_UNFOLDED = 30;

export interface Node {
  item: vscode.TreeItem;
  children?: () => Node[];
}

/** The tree of a workspace search: files, and the matches in each. */
export class Results implements vscode.TreeDataProvider<Node> {
  total = 0;
  private files: { node: Node; uri: string; name: string; found: Match[] }[] = [];
  private skipped: Node[] = [];
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;

  get fileCount(): number {
    return this.files.length;
  }

  getTreeItem(node: Node): vscode.TreeItem {
    return node.item;
  }

  getChildren(parent?: Node): Node[] {
    if (parent) return parent.children?.() ?? [];
    this.files.sort(
      (a, b) => (a.found[0]?.distance ?? 0) - (b.found[0]?.distance ?? 0) || a.name.localeCompare(b.name),
    );
    return [...this.files.map(file => file.node), ...this.skipped];
  }

  has(uri: vscode.Uri, range: vscode.Range): boolean {
    const wanted = uri.toString();
    return (
      this.files.find(file => file.uri === wanted)?.found.some(match => toRange(match.range).isEqual(range)) ?? false
    );
  }

  clear(): void {
    this.total = 0;
    this.files = [];
    this.skipped = [];
    this.changed.fire(undefined);
  }

  add(files: FileMatches[]): void {
    for (const file of files) {
      const uri = vscode.Uri.parse(file.uri);
      const name = vscode.workspace.asRelativePath(uri);
      const found = file.matches.sort((a, b) => a.distance - b.distance);
      const item = new vscode.TreeItem(
        uri,
        vscode.TreeItemCollapsibleState[this.files.length < MOST_UNFOLDED ? 'Expanded' : 'Collapsed'],
      );
      const folder = path.dirname(name);
      item.description = [folder !== '.' && folder, matches(found.length)].filter(Boolean).join(' · ');
      item.iconPath = vscode.ThemeIcon.File;
      const children = (): Node[] => found.map(match => matchNode(uri, match));
      this.files.push({ node: { item, children }, uri: uri.toString(), name, found });
      this.total += found.length;
    }
    if (files.length > 0) this.changed.fire(undefined);
  }

  addSkipped(skipped: WorkspaceResult['skipped']): void {
    if (skipped.length === 0) return;
    const item = new vscode.TreeItem(
      `${counted(skipped.length, 'file')} not searched`,
      vscode.TreeItemCollapsibleState.Collapsed,
    );
    item.iconPath = new vscode.ThemeIcon('info');
    const children = (): Node[] =>
      skipped.map(({ uri, reason }) => ({
        item: Object.assign(new vscode.TreeItem(vscode.workspace.asRelativePath(vscode.Uri.parse(uri))), {
          description: reason,
        }),
      }));
    this.skipped = [{ item, children }];
    this.changed.fire(undefined);
  }
}

function matchNode(uri: vscode.Uri, { range, distance, line }: Match): Node {
  const { text, start, end } = excerpt(line ?? { text: '', start: 0, end: 0 }, 40);
  const item = new vscode.TreeItem({ label: text || ' ', highlights: [[start, end]] });
  item.description = `line ${number(range.start.line + 1)}${distance > 0 ? `, ${counted(distance, 'edit')}` : ''}`;
  // A command of our own would fail on a row that is clicked while more results are arriving.
  item.command = { command: 'vscode.open', title: 'Open', arguments: [uri, { selection: toRange(range) }] };
  return { item };
}
