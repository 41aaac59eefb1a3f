using System.Numerics;

namespace SeisBridge.Dispersion;

/// <summary>
/// The motion of a Rayleigh mode at the top of the ground, by inverse iteration on the whole stiffness matrix.
/// Unlike the surface impedance alone, this holds for a mode that is trapped deep in a slow layer.
/// </summary>
internal static class ModeShape
{
    private const int Iterations = 12;

    /// <summary>Horizontal over vertical amplitude; positive for retrograde motion.</summary>
    public static Vector<double> Ellipticity(ModelLanes model, Vector<double> omega, Vector<double> velocity)
    {
        // Faces run from the top of the half-space up to the surface.
        var pivots = new List<Impedance>();
        var layersAbove = new List<LayerStiffness>();
        Vector<double> velocitySquared = velocity * velocity;
        Impedance below = Impedance.OfHalfSpace(model.Layers[^1], velocitySquared);
        for (int i = model.Layers.Length - 2; i >= 0; i--)
        {
            LayerLanes layer = model.Layers[i];
            Vector<double> shear = velocitySquared * layer.SSlownessSquared;
            Vector<double> s2 = Vector<double>.One - shear;
            Vector<double> r2 = Vector<double>.One - (velocitySquared * layer.PSlownessSquared);
            Vector<double> kh = omega / velocity * layer.Thickness;
            int parts = VerticalTerms.Split(ref kh, s2);
            var stiffness = new LayerStiffness(layer.Rigidity, shear, r2, new VerticalTerms(kh, r2), new VerticalTerms(kh, s2));
            for (int part = 0; part < parts; part++)
            {
                pivots.Add(stiffness.Pivot(below));
                layersAbove.Add(stiffness);
                below = stiffness.Condense(pivots[^1], pivots[^1].Determinant());
            }
        }

        pivots.Add(model.HasWater ? new WaterLoad(model.Water, omega, velocity).On(below) : below);
        var motion = new Motion[pivots.Count];
        Array.Fill(motion, new Motion(Vector<double>.One, Vector.Create(Math.E)));
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Solve(pivots, layersAbove, motion);
            Normalise(motion);
        }

        Vector<double> ratio = motion[^1].X / motion[^1].Z;
        return model.HasWater
            ? Vector.ConditionalSelect(IsSetByWater(model.Water, below, omega, velocity), -below.Xz / below.Xx, ratio)
            : ratio;
    }

    /// <summary>
    /// Whether the water alone passes a root within the velocity's error. In deep water its load is then too uncertain
    /// to iterate with, and the motion follows from the seabed's being free of shear.
    /// </summary>
    private static Vector<long> IsSetByWater(
        in WaterLanes water, Impedance seabed, Vector<double> omega, Vector<double> velocity)
    {
        new WaterLoad(water, omega, velocity * (1 - ModeSolver.Exact)).Determinant(seabed, out Vector<double> slower);
        new WaterLoad(water, omega, velocity * (1 + ModeSolver.Exact)).Determinant(seabed, out Vector<double> faster);
        return Vector.GreaterThan(faster, slower);
    }

    /// <summary>Turns forces on the faces into their displacements.</summary>
    private static void Solve(List<Impedance> pivots, List<LayerStiffness> layersAbove, Motion[] motion)
    {
        for (int face = 0; face < layersAbove.Count; face++)
        {
            (LayerStiffness k, Motion moved, Motion force) = (layersAbove[face], Divide(motion[face], pivots[face]), motion[face + 1]);
            motion[face + 1] = new Motion(force.X - (k.U * moved.X) - (k.V * moved.Z), force.Z + (k.V * moved.X) - (k.X * moved.Z));
        }

        motion[^1] = Divide(motion[^1], pivots[^1]);
        for (int face = layersAbove.Count - 1; face >= 0; face--)
        {
            (LayerStiffness k, Motion top, Motion force) = (layersAbove[face], motion[face + 1], motion[face]);
            motion[face] = Divide(new Motion(force.X - (k.U * top.X) + (k.V * top.Z), force.Z - (k.V * top.X) - (k.X * top.Z)), pivots[face]);
        }
    }

    private static Motion Divide(Motion force, Impedance stiffness)
    {
        Vector<double> determinant = stiffness.Determinant();
        return new Motion(
            ((stiffness.Zz * force.X) - (stiffness.Xz * force.Z)) / determinant,
            ((stiffness.Xx * force.Z) - (stiffness.Xz * force.X)) / determinant);
    }

    private static void Normalise(Motion[] motion)
    {
        Vector<double> largest = Vector<double>.Zero;
        foreach (Motion face in motion)
        {
            largest = Vector.Max(largest, Vector.Abs(face.X) + Vector.Abs(face.Z));
        }

        for (int face = 0; face < motion.Length; face++)
        {
            motion[face] = new Motion(motion[face].X / largest, motion[face].Z / largest);
        }
    }

    private readonly record struct Motion(Vector<double> X, Vector<double> Z);
}
