// Find what the oldest supported browsers lack, by MDN's compatibility data.
// The usual linters go by names alone, and so miss a method such as `element.checkVisibility`.

import { createRequire } from "node:module";
import postcss from "postcss";
import ts from "typescript";

const data = createRequire(import.meta.url)("@mdn/browser-compat-data");

// assets/js/boot.js tells older ones so.
const OLDEST = { safari_ios: 16.5, chrome_android: 117, firefox: 125 };

// The page works the same where these are ignored.
const ORNAMENTS = ["cursor", "scrollbar-width"];

/** The browsers that lack a feature, or have it only with a prefix or a flag. */
function lacking(feature) {
  const works = (oldest) => (it) =>
    !(it.prefix || it.flags || it.alternative_name) &&
    Number.parseFloat(String(it.version_added).replace("≤", "")) <= oldest &&
    !(Number.parseFloat(it.version_removed) <= oldest);
  const support = feature?.__compat?.support;
  return Object.entries(support ? OLDEST : {})
    .filter(([browser, oldest]) => ![support[browser]].flat().some(works(oldest)))
    .map((pair) => pair.join(" "));
}

/** A member of a class or of its ancestors. TypeScript's mixins are not in MDN's data. */
function memberOf(type, name) {
  const owner = type.getSymbol()?.name.replace(/Constructor$|^Readonly/, "");
  const table = data.api[owner] ?? data.javascript.builtins[owner];
  const bases = (type.target ?? type).getBaseTypes?.() ?? [];
  return (
    (table && [name, `${name}_static`].map((key) => table[key]).find((it) => it?.__compat)) ??
    [...(type.types ?? []), ...bases].map((each) => memberOf(each, name)).find(Boolean)
  );
}

/** Faults as [file, line, name, browsers], in these scripts and in all that they import. */
export function scriptFaults(files) {
  const options = { allowJs: true, target: ts.ScriptTarget.ESNext, types: [] };
  const program = ts.createProgram(files, options);
  const checker = program.getTypeChecker();
  const isBuiltIn = (node) =>
    checker
      .getSymbolAtLocation(node)
      ?.declarations?.some((it) => program.isSourceFileDefaultLibrary(it.getSourceFile()));
  const featureOf = (node) => {
    const { text, parent } = node;
    if (parent.name !== node) {
      return data.api[text] ?? data.api.Window[text] ?? data.javascript.builtins[text];
    }
    if (!ts.isPropertyAccessExpression(parent)) return;
    const owner = parent.expression;
    const type = checker.getApparentType(checker.getTypeAtLocation(owner).getNonNullableType());
    const ofClass = data.api[owner.getText()]?.[`${text}_static`];
    return ofClass ?? memberOf(type, text);
  };
  const faults = [];
  for (const file of program.getSourceFiles().filter((it) => !it.isDeclarationFile)) {
    const visit = (node) => {
      const browsers = ts.isIdentifier(node) && isBuiltIn(node) ? lacking(featureOf(node)) : [];
      const { line } = file.getLineAndCharacterOfPosition(node.getStart());
      if (browsers.length) faults.push([file.fileName, line + 1, node.text, browsers]);
      ts.forEachChild(node, visit);
    };
    visit(file);
  }
  return faults;
}

/** Faults as [line, name, browsers]. A property is fine beside its twin with `-webkit-`. */
export function styleFaults(text) {
  const faults = [];
  const { properties, selectors, types, "at-rules": atRules } = data.css;
  postcss.parse(text).walk((node) => {
    const report = (name, feature) => {
      if (lacking(feature).length) faults.push([node.source.start.line, name, lacking(feature)]);
    };
    if (node.type === "atrule") report(`@${node.name}`, atRules[node.name]);
    if (node.type === "rule") {
      for (const [, name] of node.selector.matchAll(/:([a-z][a-z-]*)/g))
        report(name, selectors[name]);
      if (isNested(node) && node.selectors.some((it) => /^[a-z]/i.test(it))) {
        // MDN's data has this only in a note. `& img` is older than a bare `img`.
        faults.push([node.source.start.line, `nested ${node.selector}`, ["before iOS 17.2"]]);
      }
    }
    if (node.type !== "decl" || ORNAMENTS.includes(node.prop)) return;
    if (node.parent.some((it) => it.prop === `-webkit-${node.prop}`)) return;
    report(node.prop, properties[node.prop]);
    for (const [, word, call] of node.value.matchAll(/([a-z][a-z-]*)(\()?/g)) {
      const ofValue = properties[node.prop]?.[word] ?? types.length[word];
      report(word, call ? (types[word] ?? types.color[word]) : ofValue);
    }
  });
  return faults;
}

const isNested = ({ parent }) => parent && (parent.type === "rule" || isNested(parent));
