package svg

import "strings"

func set(words string) map[string]bool {
	all := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		all[word] = true
	}
	return all
}

// What the copy may have. Animations are absent, since they can give any attribute any value.
var (
	elements = set(`svg g defs symbol use switch style image path rect circle ellipse line polyline polygon text tspan textPath
		linearGradient radialGradient stop pattern clipPath mask marker
		filter feBlend feColorMatrix feComponentTransfer feComposite feDropShadow feFlood feFuncA feFuncB feFuncG feFuncR
		feGaussianBlur feMerge feMergeNode feMorphology feOffset`)

	attributes = set(`x y x1 y1 x2 y2 cx cy r rx ry fx fy fr dx dy width height d points pathLength rotate
		viewBox preserveAspectRatio textLength lengthAdjust startOffset offset spreadMethod gradientUnits gradientTransform
		patternUnits patternContentUnits patternTransform clipPathUnits maskUnits maskContentUnits
		markerUnits markerWidth markerHeight refX refY orient
		filterUnits primitiveUnits in in2 result mode type values operator k1 k2 k3 k4 stdDeviation radius
		tableValues slope intercept amplitude exponent`)

	// Properties may also be attributes.
	properties = set(`color opacity display visibility overflow transform transform-origin transform-box paint-order vector-effect
		fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-linecap stroke-linejoin stroke-miterlimit
		stroke-dasharray stroke-dashoffset stop-color stop-opacity flood-color flood-opacity
		marker marker-start marker-mid marker-end clip-path clip-rule mask mask-type filter mix-blend-mode isolation
		color-interpolation color-interpolation-filters shape-rendering text-rendering image-rendering background-color
		font font-family font-size font-style font-weight font-stretch font-variant font-variant-numeric
		text-anchor text-decoration text-transform letter-spacing word-spacing line-height white-space
		direction unicode-bidi writing-mode dominant-baseline alignment-baseline baseline-shift`)

	// A url has a test of its own.
	functions = set(`rgb rgba hsl hsla hwb lab lch oklab oklch color light-dark var calc blur drop-shadow inset
		matrix translate translatex translatey scale scalex scaley rotate skew skewx skewy`)
)

// What editors write, and what makes no difference to the picture. It goes without a warning.
var (
	idleElements = set(`title desc metadata`)

	idleNames = set(`version baseProfile content contentScriptType contentStyleType zoomAndPan host lang role focusable media title
		requiredFeatures requiredExtensions pointer-events cursor enable-background background color-scheme color-rendering
		solid-color solid-opacity shape-inside shape-padding shape-margin shape-subtract inline-size block-progression
		text-align text-indent text-orientation text-decoration-line text-decoration-style text-decoration-color
		font-variant-ligatures font-variant-caps font-variant-east-asian font-variant-position font-variant-alternates
		font-feature-settings font-variation-settings font-size-adjust font-kerning font-optical-sizing lighting-color`)
)

func isIdle(name string) bool {
	return idleNames[name] || strings.HasPrefix(name, "-") || strings.HasPrefix(name, "aria-")
}
