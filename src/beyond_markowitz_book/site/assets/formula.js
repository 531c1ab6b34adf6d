// Reads a typed formula, typesets it, and marks it by its values. It is never run as code.
window.bm ??= {};
bm.formula = (() => {
  "use strict";

  const LONGEST = 400;
  const GREEK = {
    α: "alpha", β: "beta", γ: "gamma", δ: "delta", ε: "epsilon", η: "eta", θ: "theta", κ: "kappa",
    λ: "lambda", μ: "mu", µ: "mu", ν: "nu", π: "pi", ρ: "rho", σ: "sigma", τ: "tau", φ: "phi", ω: "omega",
  };
  const call = (name) => (...parts) => `\\${name}\\left(${parts.join(",")}\\right)`;
  // For each function: its value, its LaTeX, and whether it takes two arguments or more.
  const FUNCTIONS = new Map(
    Object.entries({
      sqrt: [Math.sqrt, (x) => `\\sqrt{${x}}`],
      exp: [Math.exp, call("exp")],
      ln: [Math.log, call("ln")],
      log: [Math.log, call("ln")],
      abs: [Math.abs, (x) => `\\left|${x}\\right|`],
      sin: [Math.sin, call("sin")],
      cos: [Math.cos, call("cos")],
      tan: [Math.tan, call("tan")],
      min: [Math.min, call("min"), true],
      max: [Math.max, call("max"), true],
    }),
  );
  const CLOSING = { "(": ")", "[": "]", "{": "}" };
  const TOKEN = /\s*(?:((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)|(\p{L}[\p{L}\p{M}\d_]*)|(\S))/gu;

  class Unreadable extends Error {}
  const refuse = (reason) => {
    throw new Unreadable(reason);
  };

  // One spelling for sigma_1, sigma1, σ1 and σ₁.
  const plain = (name) =>
    name.normalize("NFKD").replace(/./gu, (x) => GREEK[x] ?? x).replaceAll("_", "");

  // A node has its value at each point, its LaTeX, and its LaTeX without outer brackets.
  const node = (at, tex, bare = tex) => ({ at, tex, bare });

  function vocabulary(key) {
    const known = new Map([["pi", node(() => Math.PI, "\\pi")], ["e", node(() => Math.E, "e")]]);
    for (const { names, tex, values } of key.letters) {
      for (const name of names) known.set(plain(name), node((point) => values[point], `{${tex}}`));
    }
    return known;
  }

  // A word is a letter or a function, or several letters side by side, as in "zs".
  function split(word, known) {
    if (known.has(word)) return [known.get(word)];
    if (FUNCTIONS.has(word.toLowerCase())) return [word.toLowerCase()];
    for (let end = Math.min(word.length - 1, 20); end > 0 && word.length < 25; end--) {
      const [first, name] = [known.get(word.slice(0, end)), word.slice(0, end)];
      const rest = first && name !== "e" && split(word.slice(end), known);
      if (rest) return [first, ...rest];
    }
  }

  function tokens(text, key) {
    const known = vocabulary(key);
    const spelt = text
      .replace(/^\s*[^=]*=(?!.*=)/, "")
      .replace(/\b(?:sp|np)\./g, "")
      .replace(/[−–—]/g, "-")
      .replace(/[×·⋅]/g, "*")
      .replace(/\*\*/g, "^")
      .replace(/[²³⁴]/g, (x) => `^${x.normalize("NFKD")} `)
      .replace(/[₀-₉]/g, (x) => x.normalize("NFKD"))
      .replace(/√/g, " sqrt ");
    return [...spelt.matchAll(TOKEN)].flatMap(([, number, word, sign]) => {
      if (number) {
        const tex = number.replace(/e\+?(.*)/, "\\times10^{$1}");
        return { ...node(() => Number(number), tex), number };
      }
      if (word) return split(plain(word), known) ?? refuse(`“${word}” is unknown. ${letters(key)}`);
      if (sign === "\\") refuse("Write sqrt(x) and kappa with no “\\”, and divide with “/”.");
      return "+-*/^,()[]{}".includes(sign) ? sign : refuse(`“${sign}” has no meaning here.`);
    });
  }

  const letters = ({ letters: all }) =>
    `${all.length > 1 ? "The letters are" : "The one letter is"} ${all.map((x) => x.names[0]).join(", ")}.`;

  function parse(text, key) {
    if (text.length > LONGEST) refuse(`That is over ${LONGEST} characters long.`);
    const rest = tokens(text, key);
    let last = "=";
    const take = (...signs) => signs.includes(rest[0]) && (last = rest.shift());
    const startsFactor = (x) => x instanceof Object || FUNCTIONS.has(x) || Object.hasOwn(CLOSING, x);

    function sum() {
      let left = product();
      for (let sign; (sign = take("+", "-")); ) {
        const [a, b, factor] = [left, product(), sign === "+" ? 1 : -1];
        left = node((n) => a.at(n) + factor * b.at(n), `${a.tex}${sign}${b.tex}`);
      }
      return left;
    }

    function product() {
      let left = signed();
      for (let sign; (sign = take("*", "/")) || startsFactor(rest[0]); ) {
        if (!sign && rest[0].number) refuse(`Put a sign, such as “*” or “^”, before “${rest[0].number}”.`);
        const [a, b] = [left, signed()];
        left =
          sign === "/"
            ? node((n) => a.at(n) / b.at(n), `\\frac{${a.bare}}{${b.bare}}`)
            : node((n) => a.at(n) * b.at(n), `${a.tex}${/^(\\frac|[-+\d.])/.test(b.tex) ? "\\cdot " : "\\,"}${b.tex}`);
      }
      return left;
    }

    function signed() {
      const sign = take("+", "-");
      if (!sign) return power();
      const a = signed();
      return node((n) => (sign === "+" ? a.at(n) : -a.at(n)), sign + a.tex);
    }

    function power() {
      const base = atom();
      if (!take("^")) return base;
      const exponent = signed();
      return node((n) => base.at(n) ** exponent.at(n), `{${base.tex}}^{${exponent.bare}}`);
    }

    function bracketed(several) {
      const opening = take("(", "[", "{");
      const parts = [sum()];
      while (several && take(",")) parts.push(sum());
      if (take(CLOSING[opening])) return parts;
      if (rest[0] === ",") unexpected();
      return refuse(`The bracket “${opening}” is open. Close it with “${CLOSING[opening]}”.`);
    }

    function atom() {
      if (rest[0] instanceof Object) return rest.shift();
      if (FUNCTIONS.has(rest[0])) {
        const [value, tex, several] = FUNCTIONS.get((last = rest.shift()));
        const parts = Object.hasOwn(CLOSING, rest[0]) ? bracketed(several) : [atom()];
        return node((n) => value(...parts.map((x) => x.at(n))), tex(...parts.map((x) => x.bare)));
      }
      if (!startsFactor(rest[0])) {
        refuse(`Something is missing ${rest.length ? `before “${rest[0]}”` : `after “${last}”`}.`);
      }
      const [inside] = bracketed();
      return node(inside.at, `\\left(${inside.bare}\\right)`, inside.bare);
    }

    function unexpected() {
      if (rest[0] === ",") refuse("“,” has no meaning here. Write decimals with a point.");
      refuse(`The bracket “${rest[0]}” closes nothing.`);
    }

    const whole = sum();
    return rest.length ? unexpected() : whole;
  }

  // The formula, or else the reason why it cannot be read.
  function read(text, key) {
    try {
      return parse(text, key);
    } catch (error) {
      if (error instanceof Unreadable) return { reason: error.message };
      throw error;
    }
  }

  // As bm.markNumbers. The margin is that of same_expression in answers.py.
  function mark(typed, labels, key) {
    if (typed.every((text) => !text)) return ["open", "Type a formula.", []];
    if (typed.includes("")) return ["wrong", "Fill in every formula.", []];
    const given = typed.map((text) => read(text, key));
    const unread = given.find((x) => x.reason);
    if (unread) return ["wrong", unread.reason, given.map((x) => (x.reason ? false : undefined))];

    const near = (aim, factor = 1) =>
      given.map(({ at }, place) => {
        const points = [...aim[place].keys()].filter((n) => aim[place][n] !== null);
        const slack = (n) => 1e-9 * Math.max(...aim.map((x) => Math.abs(factor * x[n]))) + 1e-20;
        return points.length > 1 && points.every((n) => Math.abs(at(n) - factor * aim[place][n]) <= slack(n));
      });
    const right = near(key.expected);
    if (right.every(Boolean)) return ["right", "", right];
    const known = key.mistakes.find(([, aim]) => near(aim).every(Boolean));
    const slip = key.slips.find(([factor]) => near(key.expected, factor).every(Boolean));
    return ["wrong", known?.[0] ?? slip?.[1] ?? key.hint, right];
  }

  // Puts a line below each field, and returns a function that typesets the fields there.
  function addEchoes(form, fields, key) {
    const help = `${letters(key)} You can use + - * / ^, brackets, sqrt, exp and ln.`;
    form.prepend(bm.element("p", { className: "bm-letters" }, help));
    const echoes = fields.map(() => bm.element("div", { className: "bm-echo mathjax_process" }));
    fields.forEach((field, place) => field.labels[0].after(echoes[place]));
    return () =>
      echoes.forEach((echo, place) => {
        const text = fields[place].value.trim();
        const { bare, reason } = text ? read(text, key) : { reason: "" };
        // A reason quotes what was typed, which MathJax must not see.
        const words = bm.element("span", { className: "mathjax_ignore" }, reason ?? "");
        echo.replaceChildren(bare ? `\\(\\displaystyle ${bare}\\)` : words);
        if (bare) bm.typeset(echo);
      });
  }

  return { mark, addEchoes };
})();
