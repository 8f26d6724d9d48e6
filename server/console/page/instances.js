import { asRefusal, get } from "./api.js";
import { byId, make, Rows, setText } from "./dom.js";
import { count, enumWords } from "./format.js";

/** @import {Refusal} from "./api.js" */
/** @import {InstancesAnswer, Summary} from "./messages.js" */

/** The list of instances that the caller may read. */
export class InstanceList {
  /** @type {Summary[]} */
  summaries = [];
  /** @type {Refusal | null} */
  trouble = null;
  /** Whether the server has answered or failed yet. */
  asked = false;
  #more = false;
  #request = 0;
  #prefix = /** @type {HTMLInputElement} */ (byId("prefix"));
  #current = "";
  /** @type {Rows<Summary>} */
  #rows;
  #onChange;

  /**
   * @param {(name: string) => void} open
   * @param {() => void} onChange
   */
  constructor(open, onChange) {
    this.#onChange = onChange;
    this.#rows = new Rows(
      byId("instances"),
      ({ instance }) => {
        const button = make("button", "", make("b", "", instance), make("span", "note"));
        button.addEventListener("click", () => open(instance));
        return make("li", "", button);
      },
      (row, { instance, model, allocation }) => {
        const button = row.children[0];
        button.ariaCurrent = String(instance === this.#current);
        setText(button.children[1], `${enumWords(model)} · ${count(allocation?.counts?.tasks)} open`);
      },
    );
    this.#prefix.addEventListener("input", () => void this.refresh());
  }

  async refresh() {
    const request = ++this.#request;
    try {
      const answer = /** @type {InstancesAnswer} */ (await get("instances", { prefix: this.#prefix.value }));
      if (request !== this.#request) return;
      this.summaries = answer.instances ?? [];
      this.#more = Boolean(answer.nextPageToken);
      this.trouble = null;
    } catch (error) {
      if (request !== this.#request) return;
      this.trouble = asRefusal(error);
    }
    this.asked = true;
    this.#onChange();
  }

  /** @param {string} current */
  show(current) {
    this.#current = current;
    this.#rows.show(new Map(this.summaries.map((summary) => [summary.instance, summary])));
    const none = this.asked && !this.trouble && this.summaries.length === 0;
    setText(
      byId("instances-note"),
      this.#more ? "There are more: type the start of a name." : none ? "No instances." : "",
    );
  }
}
