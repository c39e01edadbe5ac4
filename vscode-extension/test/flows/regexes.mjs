import assert from 'node:assert/strict';
import { until } from '../support/until.mjs';

const HOVER = '.editor-instance .monaco-hover:not(.hidden)';
const hover = vs => async () => (await vs.page.locator(HOVER).allTextContents()).join();
const problems = vs => () =>
  vs.inHost(vscode =>
    vscode.languages
      .getDiagnostics(vscode.window.activeTextEditor.document.uri)
      .filter(({ source }) => source === 'derivex')
      .map(({ code, range }) => [code, range.start.line]),
  );

export default {
  async 'a literal is coloured and explained, and its hover links to a search'(vs) {
    await vs.open('a.py', 'import re\nre.compile(r"(ab)+%[0-9]")\n# abab%7 ab\n');
    await vs.paints('quantifierForeground', ['+']);
    await vs.paints('groupForeground', ['(', ')']);
    await vs.select(1, 17);
    await vs.press('Control+k', 'Control+i');
    await until(hover(vs), /one or more/i);
    await until(
      () =>
        vs.page
          .locator(`${HOVER} img`)
          .first()
          .evaluate(image => image.naturalWidth > 0),
      true,
    );
    await vs.page.locator(HOVER).getByText('Search with this regex').click();
    await vs.view.shows({ pattern: '(ab)+%[0-9]', count: '1 match', syntax: 'python' });
  },

  async 'the hover of a long regex needs no scrolling'(vs) {
    const long = String.raw`^(?:[a-z][a-z\d+.-]*://)?(?:[^\s:@/]+(?::[^\s@/]*)?@)?(?:localhost|\d{1,3}(?:\.\d{1,3}){3}|[a-z\d-]+(?:\.[a-z\d-]+)+)(?::\d{2,5})?(?:[/?#]\S*)?$`;
    await vs.open('a.py', `import re\nre.compile(r"${long}")\n`);
    await vs.select(1, 20);
    await vs.press('Control+k', 'Control+i');
    await until(hover(vs), /Left to match/i);
    const overflow = content => Math.max(0, content.scrollHeight - content.clientHeight - 1);
    assert.equal(await vs.page.locator(`${HOVER} .monaco-hover-content`).evaluate(overflow), 0);
  },

  async 'Search with This Regex keeps the flags'(vs) {
    await vs.open('a.rb', 'x =~ /h[ae]llo/i\n# HELLO hallo\n');
    await vs.select(0, 8);
    await vs.command('Derivex: Search with This Regex');
    await vs.view.shows({ count: '2 matches', syntax: 'ruby' });
  },

  async 'Explain Selection keeps markup as text'(vs) {
    await vs.open('a.txt', '<b>x</b>\\d+![a](b)\n');
    await vs.press('Shift+End');
    await vs.command('Derivex: Explain Selection');
    await until(hover(vs), /digit/);
    await until(hover(vs), /<b>x<\/b>/);
    assert.equal(await vs.page.locator(`${HOVER} b`).count(), 0);
  },

  async 'a problem is reported, and its quick fix mends it'(vs) {
    await vs.open('a.py', 'import re\nre.compile(r"^(a+)+$")\n');
    await until(problems(vs), [['exponential-backtracking', 1]]);
    await vs.select(1, 15);
    // VS Code's own look for fixes, which ends in the light bulb, would cancel one asked for meanwhile.
    await vs.page.locator('.squiggly-warning').first().waitFor();
    await vs.page.locator('.editor-instance :is(.lightBulbWidget, [class*=gutter-lightbulb])').first().waitFor();
    await vs.press('Control+Period');
    await vs.page.locator('.action-widget .monaco-list-row.focused').waitFor();
    await vs.press('Enter');
    await until(problems(vs), []);
    assert.doesNotMatch(await vs.text(), /derivex-ignore/);
  },

  async 'a .regex file is checked against its samples, unless the rule is off'(vs) {
    await vs.open('a.regex', '# Years\n^\\d{4}$\n+ 1999\n+ 99\n');
    assert.equal(await vs.inHost(vscode => vscode.window.activeTextEditor.document.languageId), 'regex');
    await vs.paints('anchorForeground', ['^', '$']);
    await until(problems(vs), [['failing-sample', 3]]);
    await vs.configure('derivex.diagnostics.disabledRules', ['failing-sample']);
    await until(problems(vs), []);
  },

  async "a language's own highlights and tokens are left to it"(vs) {
    await vs.open('a.py', 'one one\n');
    await vs.find('on');
    await vs.boxShows({ title: '1 of 2' });
    const offered = await vs.inHost(async ({ commands, window, Position }) => {
      const { uri } = window.activeTextEditor.document;
      const highlights = await commands.executeCommand('vscode.executeDocumentHighlights', uri, new Position(0, 1));
      const legend = await commands.executeCommand('vscode.provideDocumentSemanticTokensLegend', uri);
      return { legend: legend ?? null, highlights: highlights.map(({ range }) => range.end.character) };
    });
    // VS Code's own highlights are the word's; ours would be the matches, which end a letter sooner.
    assert.deepEqual(offered, { legend: null, highlights: [3, 7] });
  },
};
