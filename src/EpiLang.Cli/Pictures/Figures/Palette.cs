using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>Colours that colour-blind readers can tell apart. A model's compartment has the same one in every picture.</summary>
internal sealed class Palette
{
    public const int Grey = 0x555555,
        Ink = 0x222222;

    // Okabe and Ito's set without its faint yellow, then some of Paul Tol's muted set.
    private static readonly int[] Quantities =
    [
        0x0072B2,
        0xD55E00,
        0x009E73,
        0xE69F00,
        0xCC79A7,
        0x56B4E9,
        0x000000,
        0x882255,
        0x999933,
        0x332288,
        0x888888,
        0x44AA99,
    ];

    private static readonly Dictionary<string, int> Customary = new()
    {
        ["S"] = 0,
        ["I"] = 1,
        ["R"] = 2,
        ["E"] = 3,
        ["H"] = 4,
        ["V"] = 5,
        ["D"] = 6,
    };

    // Tol's muted set, so that a scenario is not taken for a compartment.
    private static readonly int[] Cases =
    [
        0x332288,
        0xCC6677,
        0x44AA99,
        0xDDAA33,
        0x882255,
        0x88CCEE,
        0x117733,
        0xAA4499,
        0x999933,
    ];

    // Points on viridis, without its palest end.
    private static readonly int[] Ramp = [0x440154, 0x414487, 0x2A788E, 0x22A884, 0x7AD151];

    private readonly Dictionary<string, int> byName = [];

    public Palette(ModelOutline model)
    {
        foreach (var state in model.States.Where(state => Customary.ContainsKey(state.Name)))
            byName[state.Name] = Customary[state.Name];
        foreach (var symbol in model.States.Concat(model.Outputs))
            Of(symbol.Name);
    }

    public static int Case(int index) => Cases[index % Cases.Length];

    public static int Distinct(int index) => Quantities[index % Quantities.Length];

    /// <summary>For ordered values: from dark at 0 to light at 1.</summary>
    public static int Graded(double fraction)
    {
        double position = Math.Clamp(double.IsNaN(fraction) ? 0 : fraction, 0, 1) * (Ramp.Length - 1);
        int below = Math.Min((int)position, Ramp.Length - 2);
        int Channel(int shift) =>
            (int)Math.Round(double.Lerp(Ramp[below] >> shift & 255, Ramp[below + 1] >> shift & 255, position - below))
            << shift;
        return Channel(16) | Channel(8) | Channel(0);
    }

    public int Of(string name)
    {
        if (!byName.TryGetValue(name, out int index))
            byName[name] = index =
                byName.Count >= Quantities.Length
                    ? byName.Count
                    : Enumerable.Range(0, Quantities.Length).First(free => !byName.ContainsValue(free));
        return Distinct(index);
    }

    /// <summary>Once the colours are used up, the line tells two quantities apart.</summary>
    public Stroke StrokeOf(string name) =>
        byName.GetValueOrDefault(name) / Quantities.Length % 2 == 0 ? Stroke.Line : Stroke.Dotted;
}
