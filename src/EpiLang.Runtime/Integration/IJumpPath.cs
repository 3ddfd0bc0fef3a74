namespace EpiLang.Runtime.Integration;

/// <summary>The course of the state inside a step that holds many jumps. It stays valid after the step.</summary>
internal interface IJumpPath
{
    /// <summary>One element of the state at this time. Outside the step, it is as at the nearer end.</summary>
    double StateAt(double t, int state);
}
