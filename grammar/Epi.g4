// The .epi language. StatementSplitter owns the rules for line breaks and cuts the tokens into statements. Each is then
// parsed on its own, so that one mistake gives one error.
//
// A new statement needs a rule and a keyword here, its keyword in `name`, a record in Statements.cs, a case in
// StatementBuilder and an example in StatementKeywords. Then ModelBinder needs a step that checks it and puts it in the
// CheckedModel, from which ModelLowerer and the tasks take it. The editors' grammars list the keywords too.
grammar Epi;

// ---- Entry points ----

statement
    : ( modelHeader | declaration | dimension | flow | equation | infected | diseaseFree
      | simulate | scenario | atEvent | everyEvent | whenEvent | estimate | observe ) EOF
    ;

// This rule reads a value given on the command line.
loneExpression : expression EOF ;

// ---- Declarations ----

modelHeader : MODEL (name STRING? | STRING) ;
declaration : kind=(PARAMETER | COMPARTMENT | STATE | LET | OUTPUT) declarator (',' declarator)* ;
declarator  : reference STRING? (ASSIGN expression STRING?)? ;
dimension   : DIMENSION name STRING? ASSIGN expression (RANGE expression)? STRING? ;

flow        : FLOW (name? subscripts? STRING? COLON)? sources=side? ARROW targets=side? RATE expression STRING? ;
side        : term (PLUS term)* ;
term        : ((NUMBER | OPEN expression CLOSE) TIMES?)? reference ;

equation    : name (subscripts? PRIME+ | PRIME+ subscripts) ASSIGN expression ;

// ---- Settings for analysis and runs ----

infected    : INFECTED reference (',' reference)* ;
diseaseFree : DISEASE_FREE assignment (',' assignment)* ;
simulate    : SIMULATE assignment (',' assignment)* ;

// ---- Scenarios and events ----

scenario    : SCENARIO name STRING? actions ;
atEvent     : AT expression (',' expression)* actions ;
everyEvent  : EVERY period=expression (FROM first=expression)? (TO last=expression)? actions ;
whenEvent   : WHEN expression (AFTER START)? actions ;
actions     : COLON action (',' action)*
            | COLON? OPEN_BLOCK SEPARATOR* (action ((SEPARATOR | ',')+ action)* SEPARATOR*)? CLOSE_BLOCK
            ;
action      : assignment | MOVE expression FROM reference TO reference ;
assignment  : reference ASSIGN expression ;

// ---- Fitting ----

estimate    : ESTIMATE unknown (',' unknown)* ;
unknown     : reference (TILDE call)? (IN expression RANGE expression)? ;
observe     : OBSERVE (reference | name OPEN reference CLOSE) TILDE call ;

// ---- Expressions, from the lowest precedence to the highest ----

// Operators of equal precedence form a loop rather than a recursion, so that a sum of any length is one flat node.
expression  : conjunction (OR conjunction)* ;
conjunction : negation (AND negation)* ;
negation    : NOT negation | comparison ;
comparison  : sum ((LESS | LESS_EQUAL | GREATER | GREATER_EQUAL | EQUAL | NOT_EQUAL) sum)* ;
sum         : product ((PLUS | MINUS) product)* ;
product     : unary ((TIMES | DIVIDE) unary)* ;
unary       : sign=(PLUS | MINUS) unary | primary (POWER unary)? ;
primary
    : NUMBER | DATE | STRING | call | reference
    | OPEN expression CLOSE
    | OPEN_LIST expression (',' expression)* ','? CLOSE_LIST
    | IF expression THEN expression ELSE expression
    ;
call        : name OPEN (argument (',' argument)*)? CLOSE ;
reference   : name PRIME* (subscripts PRIME*)? ;
subscripts  : OPEN_LIST argument (',' argument)* CLOSE_LIST ;
argument    : name IN name (WHERE expression)? | expression (COLON expression)? ;

// Every keyword can also be a name, except the reserved words: if, then, else, and, or, not.
name
    : NAME | QUOTED_NAME | MODEL | PARAMETER | COMPARTMENT | STATE | LET | OUTPUT | DIMENSION | FLOW | INFECTED
    | DISEASE_FREE | SIMULATE | SCENARIO | AT | EVERY | WHEN | ESTIMATE | OBSERVE
    | MOVE | FROM | TO | IN | WHERE | AFTER | START
    ;

// ---- Words ----

// ANTLR numbers the tokens in the order of their rules, and TokenExtensions tests ranges of those numbers. So these
// ranges must each stay together: MODEL to OBSERVE, MODEL to QUOTED_NAME, IF to NOT, and PLUS to NOT_EQUAL.

// These keywords start a statement.
MODEL         : 'model' ;
PARAMETER     : 'parameter' ;
COMPARTMENT   : 'compartment' ;
STATE         : 'state' ;
LET           : 'let' ;
OUTPUT        : 'output' ;
DIMENSION     : 'dimension' ;
FLOW          : 'flow' ;
INFECTED      : 'infected' ;
DISEASE_FREE  : 'disease_free' ;
SIMULATE      : 'simulate' ;
SCENARIO      : 'scenario' ;
AT            : 'at' ;
EVERY         : 'every' ;
WHEN          : 'when' ;
ESTIMATE      : 'estimate' ;
OBSERVE       : 'observe' ;

// These keywords stand inside a statement.
MOVE          : 'move' ;
FROM          : 'from' ;
TO            : 'to' ;
IN            : 'in' ;
WHERE         : 'where' ;
AFTER         : 'after' ;
START         : 'start' ;

QUOTED_NAME   : '`' ~[`\r\n]+ '`' ;

// These words are reserved.
IF            : 'if' ;
THEN          : 'then' ;
ELSE          : 'else' ;
AND           : 'and' ;
OR            : 'or' ;
NOT           : 'not' ;

// ---- Operators and punctuation ----

// The escapes are the typeset forms of each sign, such as the arrows, dashes and dots of a word processor.
ARROW         : '->' | [\u2212\u2013] '>' | [\u2192\u27F6] ;
RATE          : '@' ;
COLON         : ':' ;
COMMA         : ',' ;
ASSIGN        : '=' ;
TILDE         : [~\u223C] ;
RANGE         : '..' ;

PLUS          : '+' ;
MINUS         : [\-\u2212\u2013] ;
POWER         : '^' | '**' ;
TIMES         : [*\u00D7\u00B7\u22C5\u2217] ;
DIVIDE        : [/\u00F7\u2215] ;
LESS          : '<' ;
LESS_EQUAL    : '<=' | [\u2264\u2A7D] ;
GREATER       : '>' ;
GREATER_EQUAL : '>=' | [\u2265\u2A7E] ;
EQUAL         : '==' ;
NOT_EQUAL     : '!=' | '\u2260' ;

PRIME         : ['\u2032\u2033\u2019] ;
OPEN          : '(' ;
CLOSE         : ')' ;
OPEN_LIST     : '[' ;
CLOSE_LIST    : ']' ;
OPEN_BLOCK    : '{' ;
CLOSE_BLOCK   : '}' ;
SEPARATOR     : ';' ;
NEWLINE       : [\r\n\u0085\u2028\u2029]+ ;

// ---- Literals and names ----

DATE          : DIGIT DIGIT DIGIT DIGIT '-' DIGIT DIGIT '-' DIGIT DIGIT ;
// A trailing point, as in "5.", is left out for the sake of the range "1..5". Tokeniser drops it.
NUMBER        : DIGIT+ ('.' DIGIT+)? EXPONENT? | DIGIT+ '.' EXPONENT | '.' DIGIT+ EXPONENT? ;
// A string may also stand in curly quotation marks.
STRING        : '"' (~["\r\n] | '""')* '"' | [\u201C\u201E] ~["\u201C\u201D\r\n]* ["\u201C\u201D] ;
// After its first letter, a name may hold subscript characters.
NAME          : LETTER (LETTER | DIGIT | [\u2080-\u209C])* ;

// ---- Everything else ----

COMMENT       : '#' ~[\r\n\u0085\u2028\u2029]* -> skip ;
SPACE         : [ \t\f\u00A0\u2000-\u200D\u202F\u205F\u2060\u3000\uFEFF]+ -> skip ;
// Any other character is a token too, so that the lexer never fails and SyntaxAdvice can explain the mistake.
UNKNOWN       : . ;

fragment DIGIT : [0-9] ;
fragment EXPONENT : [eE] [+\-\u2212]? DIGIT+ ;
// Letters are whole Unicode blocks, because the hundreds of ranges of \p{L} would be unpacked at every start.
fragment LETTER : [A-Za-z_\u00B5\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u2100-\u214F\u3040-\uDFFF\uF900-\uFDFF] ;
