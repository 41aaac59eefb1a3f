using System.Numerics;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Dispersion;

/// <summary>One layer of as many models as a vector has lanes.</summary>
internal struct LayerLanes
{
    public Vector<double> Thickness;
    public Vector<double> PSlownessSquared;
    public Vector<double> SSlownessSquared;
    public Vector<double> Rigidity;
    public Vector<double> InverseDensity;
}

/// <summary>What <see cref="PeriodFunction"/> keeps of a layer between its passes.</summary>
internal struct LayerTerms
{
    public VerticalTerms P;
    public VerticalTerms S;
    public LayerStiffness Stiffness;
    public int Parts;
}

/// <summary>Layered models of equal length, one in each lane. One instance serves one thread.</summary>
internal sealed class ModelLanes(int layers)
{
    private Vector<double> slowestVs;
    private Vector<double> halfSpaceVs;

    public LayerLanes[] Layers { get; } = new LayerLanes[layers];

    /// <summary>Scratch for each layer above the half-space.</summary>
    public LayerTerms[] Terms { get; } = new LayerTerms[layers - 1];

    public Vector<double> SlowestVs => slowestVs;

    /// <summary>The highest phase velocity of a guided mode: just under the half-space's Vs.</summary>
    public Vector<double> Ceiling => halfSpaceVs * (1 - 1e-13);

    public void SetLane(int lane, LayeredModel model)
    {
        double slowest = double.MaxValue;
        for (int i = 0; i < Layers.Length; i++)
        {
            ref LayerLanes layer = ref Layers[i];
            (double vp, double vs, double density) = (model.Vp[i], model.Vs[i], model.Density[i]);
            Lane(ref layer.Thickness, lane) = i < Layers.Length - 1 ? model.Thickness[i] : 0;
            Lane(ref layer.PSlownessSquared, lane) = 1 / (vp * vp);
            Lane(ref layer.SSlownessSquared, lane) = 1 / (vs * vs);
            Lane(ref layer.Rigidity, lane) = density * vs * vs;
            Lane(ref layer.InverseDensity, lane) = 1 / density;
            slowest = Math.Min(slowest, vs);
        }

        Lane(ref slowestVs, lane) = slowest;
        Lane(ref halfSpaceVs, lane) = model.Vs[^1];
    }

    public void SetAll(LayeredModel model)
    {
        double slowest = double.MaxValue;
        for (int i = 0; i < Layers.Length; i++)
        {
            (double vp, double vs, double density) = (model.Vp[i], model.Vs[i], model.Density[i]);
            Layers[i] = new LayerLanes
            {
                Thickness = Vector.Create(i < Layers.Length - 1 ? model.Thickness[i] : 0),
                PSlownessSquared = Vector.Create(1 / (vp * vp)),
                SSlownessSquared = Vector.Create(1 / (vs * vs)),
                Rigidity = Vector.Create(density * vs * vs),
                InverseDensity = Vector.Create(1 / density),
            };
            slowest = Math.Min(slowest, vs);
        }

        slowestVs = Vector.Create(slowest);
        halfSpaceVs = Vector.Create(model.Vs[^1]);
    }
}
