namespace SeisBridge.RockPhysics;

/// <summary>Fresh water near the surface, in SI, and the gravity that gives it weight.</summary>
internal static class Water
{
    public const double Gravity = 9.81;
    public const double Density = 1000;
    public const double BulkModulus = 2.2e9;

    /// <summary>The pressure under each metre of it.</summary>
    public const double UnitWeight = Density * Gravity;
}
