// Works out typed arithmetic as practice/_arithmetic.py does, step for step.
globalThis.practiceArithmetic = (() => {
  class Unreadable extends Error {}
  class TooLarge extends Error {}
  const fail = (Kind) => {
    throw new Kind();
  };
  const SYMBOL = "§";
  const NUMBER = "(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?";
  const FUNCTIONS = {
    sqrt: (x) => (x < 0 ? fail(Unreadable) : Math.sqrt(x)),
    exp: Math.exp,
    ln: (x) => (x <= 0 ? fail(Unreadable) : Math.log(x)),
  };
  const [LARGEST_POWER, LARGEST_EXPONENT] = [1e100, 1e6];
  const finite = (value) => (Number.isFinite(value) ? value : fail(TooLarge));
  const plain = ([value, degree]) => (degree ? fail(Unreadable) : value);

  // Returns a quantity: [value, the power of the symbol].
  function evaluate(text) {
    const tokens = text.match(new RegExp(`${NUMBER}|sqrt|exp|ln|[^ ]`, "g")) ?? [];
    const isNext = (...wanted) => wanted.includes(tokens[0]);
    const take = (...wanted) => isNext(...wanted) && tokens.shift();

    function sum() {
      let [value, degree] = product();
      while (isNext("+", "-")) {
        const sign = tokens.shift();
        const term = product();
        if (term[1] !== degree) fail(Unreadable);
        value = finite(sign === "+" ? value + term[0] : value - term[0]);
      }
      return [value, degree];
    }

    function product() {
      let [value, degree] = signed();
      for (;;) {
        if (take("/")) {
          const factor = signed();
          if (!factor[0]) fail(Unreadable);
          [value, degree] = [finite(value / factor[0]), degree - factor[1]];
        } else if (take("*") || isNext("(", "e", SYMBOL, ...Object.keys(FUNCTIONS))) {
          const factor = signed();
          [value, degree] = [finite(value * factor[0]), degree + factor[1]];
        } else {
          return [value, degree];
        }
      }
    }

    function signed() {
      const sign = take("+", "-") === "-" ? -1 : 1;
      const [value, degree] = power();
      return [sign * value, degree];
    }

    function power() {
      let [value, degree] = atom();
      if (take("%")) value /= 100;
      if (!take("^")) return [value, degree];
      const exponent = plain(signed());
      if (Math.abs(exponent) > LARGEST_EXPONENT) fail(TooLarge);
      const result = value ** exponent;
      if (Number.isNaN(result) || (!value && exponent < 0)) fail(Unreadable);
      if (Math.abs(result) > LARGEST_POWER) fail(TooLarge);
      return [result, degree * exponent];
    }

    function atom() {
      if (take("(")) {
        const inside = sum();
        return take(")") ? inside : fail(Unreadable);
      }
      const name = take(...Object.keys(FUNCTIONS));
      if (name) return [finite(FUNCTIONS[name](plain(atom()))), 0];
      if (take("e")) return [Math.E, 0];
      if (take(SYMBOL)) return [1, 1];
      if (!new RegExp(`^${NUMBER}$`).test(tokens[0] ?? "")) fail(Unreadable);
      return [finite(Number(tokens.shift())), 0];
    }

    const quantity = sum();
    return tokens.length ? fail(Unreadable) : quantity;
  }

  return { evaluate, SYMBOL, TooLarge, Unreadable };
})();
