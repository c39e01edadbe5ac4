/** The switches, buttons and messages around the fields. */
import '@vscode-elements/elements/dist/vscode-badge/index.js';
import '@vscode-elements/elements/dist/vscode-checkbox/index.js';
import '@vscode-elements/elements/dist/vscode-option/index.js';
import '@vscode-elements/elements/dist/vscode-progress-bar/index.js';
import '@vscode-elements/elements/dist/vscode-single-select/index.js';
import '@vscode-elements/elements/dist/vscode-toolbar-button/index.js';
import { html, nothing, render, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { live } from 'lit/directives/live.js';
import { METRICS, type Switch, SYNTAXES, withDistance } from '../../src/find/options';
import type { Metric } from '../../src/protocol';
import { counted, number, onOneLine } from '../../src/text';
import {
  type Action,
  isAcrossFiles,
  type Notice,
  type Request,
  type ScopeKind,
  type Status,
} from '../../src/view/messages';
import { byId, marked } from '../dom';
import { labelOf } from './keys';

export const PLATFORM = navigator.userAgent.includes('Macintosh') ? 'mac' : 'other';

const SYNTAX_NAMES: Record<string, string> = { literal: 'Plain text', regex: 'Regex' };
const METRIC_NAMES: Record<Metric, string> = {
  dirt: 'Any typo',
  levenshtein: 'No swaps',
  hamming: 'Wrong letters only',
};

export class Controls {
  constructor(private readonly request: (request: Request) => void) {}

  draw(status: Status, isReplacing: boolean, pattern: string): void {
    const { options, scope } = status;
    const { classList } = document.body;
    classList.toggle('replacing', isReplacing);
    classList.toggle('across-files', isAcrossFiles(scope));
    classList.toggle('refused', status.notice?.span !== undefined);
    byId('pattern').ariaInvalid = String(status.notice?.span !== undefined);
    const draw = (id: string, ...parts: unknown[]): unknown => render(parts, byId(id));

    draw(
      'expander',
      html`<vscode-toolbar-button
        icon=${isReplacing ? 'chevron-down' : 'chevron-right'}
        label=${isReplacing ? 'Hide Replace' : 'Show Replace'}
        title="Toggle Replace"
        @click=${() => {
          this.request({ type: 'replacing', isShown: !isReplacing });
        }}
      ></vscode-toolbar-button>`,
    );
    draw(
      'pattern-switches',
      this.toggle('case', 'case-sensitive', 'Match Case', options.matchCase),
      this.toggle('wholeWord', 'whole-word', 'Match Whole Word', options.wholeWord),
      this.toggle('regex', 'regex', 'Use Regular Expression', options.syntax !== 'literal'),
      this.toggle('typos', 'search-fuzzy', 'Allow Typos', options.distance !== 0),
    );
    draw('replacement-switches', this.toggle('preserveCase', 'preserve-case', 'Preserve Case', options.preserveCase));
    draw(
      'navigation',
      html`<span id="count" class=${status.isEmpty ? 'empty' : ''}>${status.count}</span>`,
      this.button('previous', 'arrow-up', 'Previous Match', 'Shift+F3'),
      this.button('next', 'arrow-down', 'Next Match', 'F3'),
    );
    draw(
      'replace-buttons',
      this.button('replace', 'replace', 'Replace', PLATFORM === 'mac' ? '⇧⌘1' : 'Ctrl+Shift+1'),
      this.button('replaceAll', 'replace-all', 'Replace All', PLATFORM === 'mac' ? '⌥⌘Enter' : 'Ctrl+Alt+Enter'),
    );
    const syntaxes = [...new Set(['literal', ...SYNTAXES, options.syntax])];
    draw(
      'more',
      this.toggle('accents', undefined, 'Loose Spelling: é for e, ß for ss', options.ignoreAccents, 'é'),
      this.toggle('spacing', 'whitespace', 'Loose Spacing: any white space for a space', options.ignoreSpacing),
      this.toggle('acrossLines', 'newline', 'Match Across Lines', options.acrossLines),
      select(
        'Syntax',
        options.syntax,
        syntaxes.map(name => [name, SYNTAX_NAMES[name] ?? capitalised(name)]),
        syntax => {
          this.request({ type: 'set', options: { syntax } });
        },
      ),
      select(
        'Scope',
        scope,
        status.scopes.map(({ kind, label }) => [kind, label]),
        kind => {
          this.request({ type: 'scope', scope: kind as ScopeKind });
        },
      ),
    );
    draw('typos', options.distance === 0 ? nothing : this.typos(status));
    draw('notice', status.notice ? this.notice(status.notice, pattern) : nothing);
    draw(
      'progress',
      status.isSearching ? html`<vscode-progress-bar aria-label="Searching"></vscode-progress-bar>` : nothing,
    );
  }

  private typos({ options, spellings }: Status): TemplateResult {
    const automatic = typeof options.distance === 'string' ? options.distance : 'scaled';
    const numbers = [...new Set([1, 2, 3, ...(typeof options.distance === 'number' ? [options.distance] : [])])];
    const distances = numbers.map((edits): [string, string] => [String(edits), `Up to ${counted(edits, 'edit')}`]);
    const ticks = spellings.map(
      ({ text, count, distance, isTicked }) =>
        html`<vscode-checkbox
          class="spelling"
          title=${distance === 0 ? 'Exact' : counted(distance, 'edit')}
          .checked=${live(isTicked)}
          @change=${(event: Event) => {
            this.request({ type: 'spelling', text, isTicked: (event.target as HTMLInputElement).checked });
          }}
          >${onOneLine(text, 40)} <span class="dim">${number(count)}</span></vscode-checkbox
        >`,
    );
    return html`<div class="limits">
        ${select('Typos allowed', String(options.distance), [[automatic, 'By length'], ...distances], value => {
          this.request({ type: 'set', options: withDistance(value === automatic ? automatic : Number(value)) });
        })}
        ${select(
          'Kinds of typo',
          options.metric,
          METRICS.map(metric => [metric, METRIC_NAMES[metric]]),
          metric => {
            this.request({ type: 'set', options: { metric: metric as Metric } });
          },
        )}
        <vscode-checkbox
          title=${titled('Only the most plausible matches', labelOf('best', PLATFORM))}
          .checked=${live(options.bestOnly)}
          @change=${() => {
            this.request({ type: 'set', options: { bestOnly: !options.bestOnly } });
          }}
          >Best only</vscode-checkbox
        >
      </div>
      <div class="spellings" role="group" aria-label="Spellings that were found">${ticks}</div>`;
  }

  private notice({ text, isError, span, offer }: Notice, pattern: string): TemplateResult {
    const accept = (): void => {
      if (offer) this.request({ type: 'set', options: offer.options });
      byId('pattern').focus();
    };
    return html`<div class=${isError ? 'error' : ''}>
      <span class="codicon codicon-${isError ? 'error' : offer ? 'lightbulb' : 'info'}" aria-hidden="true"></span>
      <span>
        ${text} ${span ? html`<code>${marked(pattern, [span])}</code>` : nothing}
        ${offer ? html`<button class="link" @click=${accept}>${offer.label}</button>` : nothing}
      </span>
    </div>`;
  }

  private toggle(action: Switch, icon: string | undefined, label: string, isOn: boolean, glyph = ''): TemplateResult {
    const click = (): void => {
      this.request({ type: 'click', action });
    };
    const title = titled(label, labelOf(action, PLATFORM));
    return icon
      ? html`<vscode-toolbar-button
          toggleable
          icon=${icon}
          label=${label}
          title=${title}
          .checked=${live(isOn)}
          @change=${click}
        ></vscode-toolbar-button>`
      : html`<vscode-toolbar-button toggleable label=${label} title=${title} .checked=${live(isOn)} @change=${click}
          ><span class="glyph">${glyph}</span></vscode-toolbar-button
        >`;
  }

  private button(action: Action, icon: string, label: string, key: string): TemplateResult {
    return html`<vscode-toolbar-button
      icon=${icon}
      label=${label}
      title=${titled(label, key)}
      @click=${() => {
        this.request({ type: 'act', action });
      }}
    ></vscode-toolbar-button>`;
  }
}

/** `choices` are values with their labels. The element is made anew when they change, since it reads them only once. */
function select(label: string, value: string, choices: string[][], choose: (value: string) => void): unknown {
  const change = (event: Event): void => {
    choose((event.target as HTMLSelectElement).value);
  };
  const options = choices.map(
    ([one, text]) => html`<vscode-option value=${one} ?selected=${one === value}>${text}</vscode-option>`,
  );
  return keyed(
    JSON.stringify(choices),
    html`<vscode-single-select label=${label} title=${label} .value=${live(value)} @change=${change}
      >${options}</vscode-single-select
    >`,
  );
}

function titled(label: string, key: string | undefined): string {
  return key ? `${label} (${key})` : label;
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
