// Finding and making the page's elements.

/** An element that the page is known to have. */
export function find<T extends HTMLElement>(selector: string, within: ParentNode = document): T {
  const element = within.querySelector<T>(selector);
  if (!element) throw new Error(`the page has no ${selector}`);
  return element;
}

export function fromTemplate(name: string): HTMLElement {
  return find("*", find<HTMLTemplateElement>(`#${name}-template`).content).cloneNode(
    true,
  ) as HTMLElement;
}

export function withText(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** Leaves equal text alone, so that a screen reader does not say it again. */
export function setText(element: HTMLElement, text: string) {
  if (element.textContent !== text) element.textContent = text;
}
