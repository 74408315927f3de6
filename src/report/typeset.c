#include "report/typeset.h"

#include <string.h>

static void write_latex_byte(FILE *out, const char *at) {
    /* Brackets and stars would be taken for the argument of a line break, and a hyphen would join the next. */
    static const char *const commands[128] = {['\\'] = "\\textbackslash{}",
                                              ['~'] = "\\textasciitilde{}",
                                              ['^'] = "\\textasciicircum{}",
                                              ['|'] = "\\textbar{}",
                                              ['<'] = "\\textless{}",
                                              ['>'] = "\\textgreater{}",
                                              ['['] = "{[}",
                                              [']'] = "{]}",
                                              ['*'] = "{*}",
                                              ['`'] = "\\textasciigrave{}",
                                              ['"'] = "\\texttt{\"}"};
    const unsigned char byte = (unsigned char)*at;
    if (byte < COUNT_OF(commands) && commands[byte])
        fputs(commands[byte], out);
    else if (byte == '-' && at[1] == '-')
        fputs("-{}", out);
    else
        fprintf(out, "%s%c", strchr("#$%&_{}", byte) ? "\\" : "", byte);
}

void typeset_words(FILE *out, typesetting form, const char *text) {
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == 0x7F) {
            fputc(' ', out);
        } else if (form == AS_MARKDOWN) {
            fprintf(out, "%s%c", strchr("\\`*_[]<>|&#~$", *text) ? "\\" : "", *text);
        } else if (strncmp(text, "±", strlen("±")) == 0) {
            fputs("$\\pm$", out);
            text += strlen("±") - 1;
        } else {
            write_latex_byte(out, text);
        }
    }
}

void typeset_heading(FILE *out, typesetting form, int level, const char *text) {
    if (form == AS_LATEX)
        fputs(level <= 2 ? "\\subsection*{" : "\\subsubsection*{", out);
    else
        fprintf(out, "%.*s ", level, "######");
    typeset_words(out, form, text);
    fputs(form == AS_LATEX ? "}\n\n" : "\n\n", out);
}

static void write_rule(FILE *out, typesetting form, size_t columns) {
    for (size_t column = 0; form == AS_MARKDOWN && column < columns; column++) fputs(column ? "---:|" : "|:---|", out);
    fputs(form == AS_LATEX ? "\\midrule\n" : "\n", out);
}

void typeset_table(FILE *out, typesetting form, char *const *cells, size_t count, size_t columns) {
    const bool latex = form == AS_LATEX;
    if (latex) fputs("\\begin{tabular}{l", out);
    for (size_t column = 1; latex && column < columns; column++) fputc('r', out);
    if (latex) fputs("}\n\\toprule\n", out);
    for (size_t i = 0; i < count; i++) {
        if (i % columns || !latex) fputs(latex ? " & " : i % columns ? " | " : "| ", out);
        typeset_words(out, form, cells[i]);
        if ((i + 1) % columns == 0) fputs(latex ? " \\\\\n" : " |\n", out);
        if (i + 1 == columns) write_rule(out, form, columns);
    }
    fputs(latex ? "\\bottomrule\n\\end{tabular}\n\n" : "\n", out);
}
