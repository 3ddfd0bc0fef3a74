using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Works out which surfaces each term of a blend reads, and the few corners at which all terms must be evaluated. A
/// corner is a choice of one side of each surface. Surfaces that no term combines share a colour and change sides
/// together, as columns do in the method of Curtis, Powell and Reid (1974). Beds in 400 regions so need two corners.
/// </summary>
internal sealed class CornerLayout
{
    /// <summary>Each further colour doubles the cost of a step.</summary>
    private const int MaxColours = 12;

    private readonly Blend blend;
    private readonly SurfaceSet set;
    private readonly int[] colours;

    /// <summary>For each switch, the surfaces on whose sides its mode depends.</summary>
    private readonly int[][] surfacesOfSwitch;

    /// <summary>The switches that are on no surface themselves, but read the mode of one that is.</summary>
    private readonly int[] followers;

    public CornerLayout(Blend blend, SurfaceSet set)
    {
        this.blend = blend;
        this.set = set;
        surfacesOfSwitch = ListSurfacesOfSwitches();
        followers = AddFollowers();

        SurfacesOfTerm = new int[blend.TermCount][];
        for (int term = 0; term < SurfacesOfTerm.Length; term++)
            SurfacesOfTerm[term] = SurfacesReadThrough(blend.SwitchesReadByTerm(term));

        colours = new int[set.Surfaces.Count];
        CornerCount = 1 << ColourSurfaces();
        foreach (int[] surfaces in SurfacesOfTerm)
            Array.Sort(surfaces, (a, b) => colours[a] - colours[b]);
    }

    /// <summary>Corners are numbered with a bit for each colour, which is set for the other side.</summary>
    public int CornerCount { get; }

    /// <summary>For each term, the positions of the surfaces that it reads, in the order of their colours.</summary>
    public int[][] SurfacesOfTerm { get; }

    /// <summary>The bits of a corner's number that matter to something that reads these surfaces.</summary>
    public int BitsOf(int[] surfaces)
    {
        int bits = 0;
        foreach (int surface in surfaces)
            bits |= 1 << colours[surface];
        return bits;
    }

    /// <summary>Puts the modes of a corner in force in the blend.</summary>
    public void SetModes(int corner)
    {
        for (int j = 0; j < colours.Length; j++)
            set.Surfaces[j].SetModes(blend.Modes, isOnOtherSide: (corner & (1 << colours[j])) != 0);

        foreach (var union in set.Unions)
        {
            if (union.Surface.Switches is not [var first, ..])
                continue;

            bool hasAnyone = (corner & BitsOf(surfacesOfSwitch[first.Index])) != 0;
            union.Surface.SetModes(blend.Modes, isOnOtherSide: hasAnyone);
        }
        SettleFollowers();
    }

    public void SettleFollowers() => blend.SettleModes(followers);

    private int[][] ListSurfacesOfSwitches()
    {
        var surfaces = new int[blend.SwitchCount][];
        Array.Fill(surfaces, []);
        for (int j = 0; j < set.Surfaces.Count; j++)
        {
            foreach (var member in set.Surfaces[j].Switches)
                surfaces[member.Index] = [j];
        }

        foreach (var union in set.Unions)
        {
            int[] parts = [.. union.Parts.Select(part => set.Surfaces.IndexOf(part))];
            foreach (var member in union.Surface.Switches)
                surfaces[member.Index] = parts;
        }
        return surfaces;
    }

    /// <summary>A switch reads only those before it, so one pass finds them all.</summary>
    private int[] AddFollowers()
    {
        var found = new List<int>();
        for (int k = 0; k < blend.SwitchCount; k++)
        {
            int[] surfaces = SurfacesReadThrough(blend.SwitchesReadBySwitch(k));
            if (surfaces.Length == 0)
                continue;

            surfacesOfSwitch[k] = surfaces;
            found.Add(k);
        }
        return [.. found];
    }

    private int[] SurfacesReadThrough(int[] switches)
    {
        if (switches.Length <= 1)
            return switches.Length == 0 ? [] : [.. surfacesOfSwitch[switches[0]]];

        var surfaces = new HashSet<int>();
        foreach (int k in switches)
            surfaces.UnionWith(surfacesOfSwitch[k]);
        return [.. surfaces];
    }

    /// <summary>Gives each surface the first colour that none of its terms has yet. Returns their number.</summary>
    private int ColourSurfaces()
    {
        var termsOfSurface = set.Surfaces.ConvertAll(_ => new List<int>());
        for (int term = 0; term < SurfacesOfTerm.Length; term++)
        {
            foreach (int surface in SurfacesOfTerm[term])
                termsOfSurface[surface].Add(term);
        }

        int colourCount = 0;
        int[] bitsOfTerm = new int[SurfacesOfTerm.Length];
        for (int j = 0; j < colours.Length; j++)
        {
            int takenBits = 0;
            foreach (int term in termsOfSurface[j])
                takenBits |= bitsOfTerm[term];

            colours[j] = int.TrailingZeroCount(~takenBits);
            if (colours[j] == MaxColours)
                throw TooManyColours(set.Surfaces[j]);

            colourCount = Math.Max(colourCount, colours[j] + 1);
            foreach (int term in termsOfSurface[j])
                bitsOfTerm[term] |= 1 << colours[j];
        }
        return colourCount;
    }

    private EpiLangException TooManyColours(Surface surface)
    {
        var place = blend.Run.Model.Switches.Names.FamilyAt(surface.Lead.Switch).Place;
        return RunErrors.TooManyLinkedThresholds(place, blend.Run.DescribeTime(), MaxColours);
    }
}
