/** The table of options as completion scripts for bash, zsh and fish. */

import { shellQuote } from "../base/text.ts";
import { type Option, OPTIONS } from "./options.ts";

const ALL: Option[] = Object.values(OPTIONS);

/** The first sentence, without examples and defaults. */
function describe({ help }: Option): string {
  return help.replace(/ \(.*?\)/g, "").split(/[.:;](?: |$)/)[0].replaceAll("`", "");
}

function bashOffer({ value }: Option): string {
  const offers = value?.offers;
  if (typeof offers === "object") return `COMPREPLY=($(compgen -W "${offers.join(" ")}" -- "$word"))`;
  if (offers === "folder") return "compopt +o default -o dirnames 2>/dev/null";
  return offers === "file" ? ":" : "compopt +o default 2>/dev/null";
}

function bash(): string {
  const cases = ALL.filter((option) => option.value).map((option) => {
    const patterns = option.flags.flatMap((flag) => [...option.optional ? [] : [flag], `${flag}=`]);
    return `    ${patterns.join(" | ")}) ${bashOffer(option)}; return ;;`;
  });
  return `# Load with: source <(runner --completions bash)
_runner() {
  local word=\${COMP_WORDS[COMP_CWORD]} flag=\${COMP_WORDS[COMP_CWORD - 1]}
  COMPREPLY=()
  # Bash cuts --flag=value into three words.
  if [[ $word == = ]]; then
    flag+== word=
  elif [[ $flag == = ]]; then
    flag=\${COMP_WORDS[COMP_CWORD - 2]}=
  fi
  case $flag in
${cases.join("\n")}
  esac
  if [[ $word == -* ]]; then
    COMPREPLY=($(compgen -W "${ALL.flatMap((option) => option.flags).join(" ")}" -- "$word"))
  fi
}
complete -o default -F _runner runner
`;
}

function zshSpec(option: Option, flag: string): string {
  const { value, optional, repeats } = option;
  const escape = (text: string) => text.replace(/[[\]:\\]/g, "\\$&");
  const start = `${repeats ? "*" : ""}${flag}`;
  const description = `[${escape(describe(option))}]`;
  if (!value || optional && flag.length === 2) return start + description;
  const { name, offers } = value;
  const paths = offers === "folder" ? "_files -/" : "_files";
  const action = typeof offers === "object" ? `(${offers.join(" ")})` : offers ? paths : " ";
  const joint = optional ? "=-" : flag.length === 2 ? "+" : "=";
  return `${start}${joint}${description}${optional ? "::" : ":"}${escape(name)}:${action}`;
}

function zsh(): string {
  const specs = [...ALL.flatMap((option) => option.flags.map((flag) => zshSpec(option, flag))), "*:path:_files"];
  return `#compdef runner
# Save as _runner in a folder of $fpath, or load after compinit with: source <(runner --completions zsh)
_runner() {
  _arguments -s -S \\
${specs.map((spec) => `    ${shellQuote(spec)}`).join(" \\\n")}
}
if [[ $funcstack[1] == _runner ]]; then _runner "$@"; else compdef _runner runner; fi
`;
}

function fishLine(option: Option): string {
  const { flags, value, optional } = option;
  const words = flags.map((flag) => flag.length === 2 ? `-s ${flag[1]}` : `-l ${flag.slice(2)}`);
  const offers = value?.offers;
  if (value && !optional) words.push(offers === "file" ? "-r" : "-x");
  if (typeof offers === "object") words.push(`-a '${offers.join(" ")}'`);
  if (offers === "folder" && !optional) words.push("-a '(__fish_complete_directories)'");
  return `complete -c runner ${words.join(" ")} -d ${shellQuote(describe(option))}\n`;
}

function fish(): string {
  return `# Load with: runner --completions fish | source\n${ALL.map(fishLine).join("")}`;
}

export function completionScript(shell: "bash" | "zsh" | "fish"): string {
  return { bash, zsh, fish }[shell]();
}
