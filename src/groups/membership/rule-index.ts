import { isObject, type Fields } from '../../graph/index.js';
import { feedOf, type ChangeListener } from '../changes/feed.js';
import { priorOf } from '../changes/updates.js';
import type { Change } from '../records/statement.js';
import type { Table } from '../records/table.js';
import { comparedAs, type Where } from './condition.js';

interface IndexedRule extends ChangeListener {
  readonly where: Where;
}

/** One level for each field that some rules name. A rule is at the end of the path of its fields and values. */
class Branch {
  readonly rules = new Set<IndexedRule>();
  readonly byField = new Map<string, Map<unknown, Branch>>();
}

/** A table's rules that name the values of fields. A change visits only those that its entity matched, or does now. */
export class RuleIndex implements ChangeListener {
  readonly #table: Table;
  /** Each rule's fields, with the values that it is filed under. */
  readonly #paths = new Map<IndexedRule, [string, unknown][]>();
  #root = new Branch();
  #replacements = 0;

  constructor(table: Table) {
    this.#table = table;
  }

  add(rule: IndexedRule): void {
    const path = rule.where.fields
      .map(([name, value]): [string, unknown] => [name, comparedAs(this.#table, name, value)])
      .filter(([, value]) => !isObject(value));
    let branch = this.#root;
    for (const [name, value] of path) {
      const byValue = branch.byField.get(name) ?? new Map<unknown, Branch>();
      branch.byField.set(name, byValue);
      byValue.set(value, (branch = byValue.get(value) ?? new Branch()));
    }
    branch.rules.add(rule);
    this.#paths.set(rule, path);
    feedOf(this.#table).listeners.add(this);
  }

  delete(rule: IndexedRule): void {
    const path = this.#paths.get(rule);
    if (path) deleteFrom(this.#root, path, rule);
    this.#paths.delete(rule);
    if (!this.#paths.size) feedOf(this.#table).listeners.delete(this);
  }

  hear(changes: readonly Change[], author: object | undefined): void {
    this.#followReplacedIds();
    const affected = new Map<IndexedRule, Change[]>();
    for (const change of changes) {
      const { previous, value, isSighting, unseen } = change;
      if (isSighting && !previous) continue;
      const visit = (rule: IndexedRule): void => {
        const own = affected.get(rule);
        if (!own) affected.set(rule, [change]);
        else if (own.at(-1) !== change) own.push(change);
      };
      this.#visit(this.#root, isSighting || unseen ? priorOf(change) : previous, visit);
      this.#visit(this.#root, value, visit);
    }
    affected.forEach((own, rule) => rule.hear(own, author));
  }

  #visit({ rules, byField }: Branch, entity: Fields | undefined, visit: (rule: IndexedRule) => void): void {
    if (!entity) return;
    rules.forEach(visit);
    for (const [name, byValue] of byField) {
      const branch = byValue.get(comparedAs(this.#table, name, entity[name]));
      if (branch) this.#visit(branch, entity, visit);
    }
  }

  /** A rule may name a related entity by an id that has been replaced since. */
  #followReplacedIds(): void {
    let replacements = 0;
    for (const related of this.#table.related) replacements += related.replacements;
    if (replacements === this.#replacements) return;
    this.#replacements = replacements;
    this.#root = new Branch();
    for (const rule of [...this.#paths.keys()]) this.add(rule);
  }
}

/** Returns whether the branch is now empty. */
function deleteFrom(branch: Branch, [step, ...rest]: [string, unknown][], rule: IndexedRule): boolean {
  if (!step) branch.rules.delete(rule);
  else {
    const [name, value] = step;
    const byValue = branch.byField.get(name)!;
    if (deleteFrom(byValue.get(value)!, rest, rule)) byValue.delete(value);
    if (!byValue.size) branch.byField.delete(name);
  }
  return !branch.rules.size && !branch.byField.size;
}
