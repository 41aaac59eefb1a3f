namespace SeisBridge.Flow;

/// <summary>
/// One cell of Brooks-Corey soil. Its unknown is the wetness: the effective saturation up to 1, and a scaled
/// pressure beyond, so that Newton's method has a well-behaved variable in dry and in saturated soil alike.
/// </summary>
/// <param name="Capacity">The volume of water between residual and full saturation, in m³; 0 for air.</param>
/// <param name="Conductivity">Saturated, in m/s.</param>
/// <param name="Rise">The air-entry suction, in m.</param>
/// <param name="Exponent">The inverse of the pore-size index.</param>
/// <param name="Elevation">Of the centre, in m.</param>
internal readonly record struct SoilCell(double Capacity, double Conductivity, double Rise, double Exponent, double Elevation)
{
    public bool IsAir => Capacity == 0;

    public double WetnessAt(double pressureHead) => pressureHead < -Rise
        ? Math.Pow(-Rise / pressureHead, 1 / Exponent)
        : 1 + ((pressureHead + Rise) / (Rise * Exponent));

    public Hydraulics At(double wetness)
    {
        if (wetness >= 1)
        {
            return new(Elevation - Rise + ((wetness - 1) * Rise * Exponent), Rise * Exponent, 1, 0);
        }

        double root = Exponent == 0.5 ? Math.Sqrt(wetness) : Math.Pow(wetness, Exponent);
        double suction = Rise / root;
        double mobilityPerWetness = wetness * wetness * root * root;
        return new(Elevation - suction, suction * Exponent / wetness, mobilityPerWetness * wetness, (3 + (2 * Exponent)) * mobilityPerWetness);
    }
}

/// <summary>Total head in m and relative permeability, with their derivatives by wetness.</summary>
internal readonly record struct Hydraulics(double Head, double HeadSlope, double Mobility, double MobilitySlope)
{
    /// <summary>The flow towards a neighbour per unit conductance, with the upstream cell's mobility.</summary>
    public double FlowTo(in Hydraulics other) => (Head > other.Head ? Mobility : other.Mobility) * (Head - other.Head);
}
