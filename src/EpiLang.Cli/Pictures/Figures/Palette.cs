using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>
/// Colours, as 0xRRGGBB, that colour-blind readers can tell apart. An instance assigns them to the names of one model,
/// so that a compartment has the same colour in every picture.
/// </summary>
internal sealed class Palette
{
    public const int Grey = 0x555555;

    /// <summary>The near-black of text and of data points.</summary>
    public const int Ink = 0x222222;

    /// <summary>Okabe and Ito's set without its faint yellow, then some of Paul Tol's muted set.</summary>
    private static readonly int[] QuantityColours =
    [
        0x0072B2, // blue
        0xD55E00, // vermilion
        0x009E73, // bluish green
        0xE69F00, // orange
        0xCC79A7, // reddish purple
        0x56B4E9, // sky blue
        0x000000, // black
        0x882255, // wine
        0x999933, // olive
        0x332288, // indigo
        0x888888, // grey
        0x44AA99, // teal
    ];

    /// <summary>Tol's muted set, so that a scenario is not taken for a compartment.</summary>
    private static readonly int[] CaseColours =
    [
        0x332288, // indigo
        0xCC6677, // rose
        0x44AA99, // teal
        0xDDAA33, // yellow
        0x882255, // wine
        0x88CCEE, // cyan
        0x117733, // green
        0xAA4499, // purple
        0x999933, // olive
    ];

    /// <summary>Points on the viridis colour map, without its palest end.</summary>
    private static readonly int[] GradientStops = [0x440154, 0x414487, 0x2A788E, 0x22A884, 0x7AD151];

    /// <summary>These states take the first quantity colours, in this order, in every model that has them.</summary>
    private static readonly string[] CustomaryNames = ["S", "I", "R", "E", "H", "V", "D"];

    /// <summary>Each name's index into the quantity colours. An index past their end wraps around.</summary>
    private readonly Dictionary<string, int> indexByName = [];

    public Palette(ModelOutline model)
    {
        AssignCustomaryColours(model);
        AssignRemainingColours(model);
    }

    public static int QuantityColour(int index) => QuantityColours[index % QuantityColours.Length];

    /// <summary>The colour of one of the cases that a picture compares, such as scenarios or methods.</summary>
    public static int CaseColour(int index) => CaseColours[index % CaseColours.Length];

    /// <summary>The colour of one of a range of ordered values, from dark at 0 to light at 1.</summary>
    public static int GradedColour(double fraction)
    {
        double clamped = double.IsNaN(fraction) ? 0 : Math.Clamp(fraction, 0, 1);
        double position = clamped * (GradientStops.Length - 1);
        int stop = Math.Min((int)position, GradientStops.Length - 2);
        return Blend(GradientStops[stop], GradientStops[stop + 1], position - stop);
    }

    /// <summary>The colour of a family. A name that has none yet is given the next free one.</summary>
    public int ColourOf(string name)
    {
        AssignColour(name);
        return QuantityColour(indexByName[name]);
    }

    /// <summary>Once the colours are used up they repeat, and a dotted line tells two quantities apart.</summary>
    public Stroke StrokeOf(string name)
    {
        int repetition = indexByName.GetValueOrDefault(name) / QuantityColours.Length;
        return int.IsEvenInteger(repetition) ? Stroke.Line : Stroke.Dotted;
    }

    private void AssignCustomaryColours(ModelOutline model)
    {
        foreach (var state in model.States)
        {
            int index = Array.IndexOf(CustomaryNames, state.Name);
            if (index >= 0)
                indexByName[state.Name] = index;
        }
    }

    private void AssignRemainingColours(ModelOutline model)
    {
        foreach (var family in model.States.Concat(model.Outputs))
            AssignColour(family.Name);
    }

    private void AssignColour(string name)
    {
        if (!indexByName.ContainsKey(name))
            indexByName[name] = FirstFreeIndex();
    }

    private int FirstFreeIndex()
    {
        // The customary names leave gaps only among the first indices, and those are filled first.
        if (indexByName.Count >= QuantityColours.Length)
            return indexByName.Count;

        int index = 0;
        while (indexByName.ContainsValue(index))
            index++;
        return index;
    }

    private static int Blend(int from, int to, double amount)
    {
        int BlendChannel(int shift)
        {
            int start = (from >> shift) & 0xFF;
            int end = (to >> shift) & 0xFF;
            return (int)Math.Round(double.Lerp(start, end, amount)) << shift;
        }

        return BlendChannel(16) | BlendChannel(8) | BlendChannel(0);
    }
}
