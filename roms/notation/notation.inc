; The language of the scores. README.md describes it.

.include "bytecode.inc"
.include "instruments.inc"
.include "notes.inc"
.include "form.inc"
.autoimport +
