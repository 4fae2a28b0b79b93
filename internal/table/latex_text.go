package table

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// glyph is one character as LaTeX sets it without any package.
type glyph struct {
	code  string
	width float64 // in points, at most, in 8-point Computer Modern. The other usual faces are narrower.
}

const (
	blankWidth  = 2.85
	letterWidth = 4.75 // of the small letters that asciiWidths does not list
	wideWidth   = 8.8  // of W and of a dash
	signWidth   = 6.7  // of capitals, and of signs such as +
)

var asciiWidths = []struct {
	characters string
	width      float64
}{
	{"il.,:;!'[]|", 2.4}, {" -fj", blankWidth}, {"I()rst_", 3.4}, {"cez", 3.8}, {"0123456789ag/*$\\{}^~`\"?", 4.26},
	{"kovxy", 4.5}, {"w", 6.2}, {"m%#", 7.1}, {"M", 7.8}, {"W", wideWidth},
}

// A bracket or star at a row's start would be read as an argument of the \\ before it.
var asciiCodes = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '&': `\&`, '%': `\%`, '$': `\symbol{36}`, '#': `\#`, '_': `\_`,
	'~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': "{[}", ']': "{]}", '*': "{*}", '`': "\\`{}", '"': `\texttt{\symbol{34}}`,
}

var asciiGlyphs = func() (glyphs [unicode.MaxASCII + 1]glyph) {
	for r := range rune(len(glyphs)) {
		glyphs[r] = glyph{string(r), either(unicode.IsLower(r), letterWidth, signWidth)}
	}
	for _, class := range asciiWidths {
		for _, r := range class.characters {
			glyphs[r].width = class.width
		}
	}
	for r, code := range asciiCodes {
		glyphs[r].code = code
	}
	return glyphs
}()

// mathSigns are set in mathematics, whose fonts every installation has in outline. Each sign is followed by its code.
const mathSigns = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu µ\mu ` +
	`ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega ` +
	`Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ` +
	`Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X} ` +
	`≤\le ≥\ge ≠\ne ≈\approx −- ±\pm ×\times ÷\div ·\cdot •\bullet ∞\infty →\to ←\gets ↑\uparrow ↓\downarrow √\surd ∂\partial ` +
	`°^\circ ¹^1 ²^2 ³^3 ⁴^4 ⁻^- ₀_0 ₁_1 ₂_2 ₃_3 ′' †\dagger ‡\ddagger §\mathsection ½\frac12 ¼\frac14 ¾\frac34 «\ll »\gg`

// textSigns are the letters and signs that the text font has, or that can be put together from it.
const textSigns = `ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L ı\i –\textendash —\textemdash ‘\textquoteleft ’\textquoteright ` +
	`“\textquotedblleft ”\textquotedblright „,\/, ¡\textexclamdown ¿\textquestiondown £\pounds €\texteuro ` +
	`đd\llap{\raisebox{.75ex}{-}} Đ\rlap{\raisebox{.3ex}{-}}D Ð\rlap{\raisebox{.3ex}{-}}D ħ\rlap{\raisebox{.75ex}{-}}h ` +
	`ð\fontencoding{T1}\selectfont\dh þ\fontencoding{T1}\selectfont\th Þ\fontencoding{T1}\selectfont\TH`

// cyrillicSlots has each letter at its place in the AMS's Cyrillic font, which is part of every TeX installation.
var cyrillicSlots = []rune("ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя" + strings.Repeat(" ", 33) +
	"АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ   ЬЪ абцдефгхијклмнопчрстувщшыз  №ьъ")

const (
	cyrillicCommand    = `\CyrillicLetter`
	cyrillicDefinition = `\DeclareFontFamily{U}{wncyr}{\hyphenchar\font=-1}\DeclareFontShape{U}{wncyr}{m}{n}{<->wncyr10}{}` +
		`\protected\gdef\CyrillicLetter#1{{\usefont{U}{wncyr}{m}{n}\symbol{#1}}}`
	widestCyrillic = 9.2
)

// accents gives a combining mark's command in text, and in mathematics if it stands above the letter.
var accents = map[rune]struct{ text, math string }{
	'\u0300': {"\\`", `\grave`}, '\u0301': {`\'`, `\acute`}, '\u0302': {`\^`, `\hat`}, '\u0303': {`\~`, `\tilde`},
	'\u0304': {`\=`, `\bar`}, '\u0306': {`\u`, `\breve`}, '\u0307': {`\.`, `\dot`}, '\u0308': {`\"`, `\ddot`},
	'\u030A': {`\r`, `\mathring`}, '\u030C': {`\v`, `\check`}, '\u030B': {text: `\H`},
	'\u0323': {text: `\d`}, '\u0326': {text: `\textcommabelow`}, '\u0327': {text: `\c`}, '\u0331': {text: `\b`},
}

// The text font has no ogonek, so a small hook stands for it.
const (
	ogonek     = '\u0328'
	ogonekCode = `\llap{\raisebox{-.95ex}{$\lhook$}}`
)

// signCode looks a sign up in mathSigns or textSigns.
func signCode(signs string, sign rune) (code string, found bool) {
	_, code, found = strings.Cut(signs, string(sign))
	code, _, _ = strings.Cut(code, " ")
	return code, found
}

// glyphOf returns the zero glyph for a character that pdflatex cannot set.
func glyphOf(r rune) glyph {
	if r <= unicode.MaxASCII {
		return asciiGlyphs[r]
	}
	if code, found := signCode(mathSigns, r); found {
		return glyph{"$" + code + "$", either(unicode.IsLower(r), 6, wideWidth)}
	}
	if code, found := signCode(textSigns, r); found {
		return glyph{"{" + code + "}", wideWidth}
	}
	if r == '…' {
		return glyph{`\dots{}`, 4.5 * blankWidth}
	}
	for slot, letter := range cyrillicSlots {
		if letter == r {
			return glyph{fmt.Sprintf("%s{%d}", cyrillicCommand, slot), either(unicode.IsLower(r), signWidth, widestCyrillic)}
		}
	}
	if parts := []rune(norm.NFD.String(string(r))); len(parts) > 1 {
		if g, possible := accented(parts[0], parts[1:]); possible {
			return g
		}
	}
	return glyph{}
}

// accented puts marks on a letter.
func accented(letter rune, marks []rune) (g glyph, possible bool) {
	if g = glyphOf(letter); g.code == "" {
		return g, false
	}
	g.width = max(g.width, letterWidth)
	if len(marks) == 1 && marks[0] == ogonek {
		return glyph{g.code + ogonekCode, g.width}, true
	}
	if strings.ContainsRune("iі", letter) && accents[marks[0]].math != "" {
		g.code, letter = `\i`, 'i'
	}
	if len(marks) == 1 && letter <= unicode.MaxASCII {
		accent, known := accents[marks[0]]
		return glyph{accent.text + "{" + g.code + "}", g.width}, known
	}
	// Only mathematics stacks accents, or puts them on a letter of another font.
	for _, mark := range marks {
		switch accent := accents[mark]; {
		case accent.math != "":
			g.code = `$` + accent.math + `{\mbox{` + g.code + `}}$`
		case accent.text != "":
			g.code = accent.text + "{" + g.code + "}"
		default:
			return g, false
		}
	}
	return g, true
}

// glyphsOf sets a text, with single blanks between its words.
// A character that cannot be set is shown by its number, so that names stay distinct.
func glyphsOf(text string) []glyph {
	var runes []rune
	for _, r := range strings.Join(strings.Fields(norm.NFC.String(Printable(text))), " ") {
		if glyphOf(r).code == "" {
			runes = append(runes, []rune(fmt.Sprintf("[%U]", r))...)
		} else {
			runes = append(runes, r)
		}
	}
	glyphs := make([]glyph, len(runes))
	for i, r := range runes {
		glyphs[i] = glyphOf(r)
		if i+1 == len(runes) {
			break
		}
		switch next := runes[i+1]; {
		case r == '-' && unicode.IsDigit(next) && (i == 0 || strings.ContainsRune(" ([=", runes[i-1])):
			glyphs[i] = glyph{"$-$", signWidth}
		case r == ' ' && unicode.IsDigit(runes[i-1]) && isUnit(runes[i+1:]):
			glyphs[i].code = "~"
		case r == next && strings.ContainsRune("-',", r): // the pair would become a dash or a quotation mark
			glyphs[i].code += "{}"
		}
	}
	return glyphs
}

// isUnit reports whether a text starts with % or s, which stay on the line of their number.
func isUnit(text []rune) bool {
	return text[0] == '%' || text[0] == 's' && (len(text) == 1 || !unicode.IsLetter(text[1]))
}
