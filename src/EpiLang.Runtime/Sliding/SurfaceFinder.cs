namespace EpiLang.Runtime.Sliding;

/// <summary>Finds the surfaces that the solution is on, from thresholds that have just been measured.</summary>
internal static class SurfaceFinder
{
    /// <param name="blend">Has the present state and modes.</param>
    /// <param name="isOnThreshold">For each switch, whether the solution is on its threshold.</param>
    /// <param name="crossed">The switches that have just changed. They lead, since they tell the new side.</param>
    public static SurfaceSet Find(Blend blend, bool[] isOnThreshold, int[] crossed)
    {
        var surfaces = new List<Surface>();
        var surfacesByState = new Dictionary<int, List<Surface>>();
        var leadsFirst = ListIndependent(blend, isOnThreshold)
            .OrderBy(threshold => threshold.HasTwoSides ? 0 : 1)
            .ThenBy(threshold => crossed.Contains(threshold.Switch) ? 0 : 1);
        foreach (var threshold in leadsFirst)
        {
            int firstState = threshold.FirstState;
            surfacesByState.TryAdd(firstState, []);
            var similar = surfacesByState[firstState];
            if (similar.Exists(surface => surface.TryAdd(threshold, blend.Run)))
                continue;

            if (CreateSurface(threshold, blend) is { } created)
            {
                similar.Add(created);
                surfaces.Add(created);
            }
        }
        return SeparateUnions(surfaces);
    }

    /// <summary>
    /// A switch that reads the mode of another has a different threshold on each side of it, and so has no surface
    /// while that one does.
    /// </summary>
    private static List<Threshold> ListIndependent(Blend blend, bool[] isOnThreshold)
    {
        var independent = new List<Threshold>();
        bool[] mayFlip = new bool[blend.SwitchCount];
        foreach (var threshold in blend.Thresholds)
        {
            int k = threshold.Switch;
            bool isFollower = Array.Exists(blend.SwitchesReadBySwitch(k), read => mayFlip[read]);
            mayFlip[k] = isFollower || (isOnThreshold[k] && threshold.HasNormal);
            if (mayFlip[k] && !isFollower)
                independent.Add(threshold);
        }
        return independent;
    }

    /// <summary>The base side is the empty one, or else the one whose mode is in force.</summary>
    private static Surface? CreateSurface(Threshold lead, Blend blend)
    {
        int[] emptied = lead.CompartmentsThatRunOut(blend.Run.Model.IsCompartment);
        if (emptied.Length == 0 && !lead.HasTwoSides)
            return null;

        int sideNotInForce = blend.Modes[lead.Switch] == lead.ModeOnSide(1) ? -1 : 1;
        var surface = new Surface(lead, emptied.Length > 0 ? lead.Orientation : sideNotInForce, emptied);
        return surface.TryAdd(lead, blend.Run) ? surface : null;
    }

    private static SurfaceSet SeparateUnions(List<Surface> surfaces)
    {
        var set = new SurfaceSet(Surfaces: [], Unions: []);
        foreach (var surface in surfaces.OrderBy(surface => surface.Emptied.Length))
        {
            if (FindParts(surface, smaller: set.Surfaces) is { } parts)
                set.Unions.Add(new SurfaceUnion(surface, parts));
            else
                set.Surfaces.Add(surface);
        }
        return set;
    }

    /// <summary>The surfaces that between them empty just what this one does, or null if there are none.</summary>
    private static List<Surface>? FindParts(Surface whole, List<Surface> smaller)
    {
        if (whole.Emptied.Length < 2)
            return null;

        var compartments = new HashSet<int>(whole.Emptied);
        var parts = smaller.FindAll(part => part.Emptied.Length > 0 && compartments.IsSupersetOf(part.Emptied));
        foreach (var part in parts)
            compartments.ExceptWith(part.Emptied);
        return compartments.Count == 0 ? parts : null;
    }
}
