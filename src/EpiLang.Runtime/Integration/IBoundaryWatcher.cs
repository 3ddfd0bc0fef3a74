namespace EpiLang.Runtime.Integration;

/// <summary>Acts on both sides of each boundary between two segments, and may change the state there.</summary>
internal interface IBoundaryWatcher
{
    /// <summary>The run has reached a boundary. The old conditions still hold, and no event has fired.</summary>
    void Arrive();

    /// <summary>The new conditions hold, and all the events have fired.</summary>
    void Leave(bool isAtCrossing, bool hasEventFired);

    /// <summary>The segment that begins now slides along a threshold.</summary>
    void NoteSlide();
}
