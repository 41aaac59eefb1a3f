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

/// <summary>
/// Layered models of equal length, one in each lane, all dry or all under water. One instance serves one thread.
/// </summary>
internal sealed class ModelLanes(int layers)
{
    private Vector<double> slowestVs;
    private Vector<double> halfSpaceVs;
    private WaterLanes water;

    /// <summary>The solid layers.</summary>
    public LayerLanes[] Layers { get; private set; } = new LayerLanes[layers];

    /// <summary>Scratch for each solid layer above the half-space.</summary>
    public LayerTerms[] Terms { get; private set; } = new LayerTerms[layers - 1];

    public bool HasWater => Layers.Length < layers;

    public ref readonly WaterLanes Water => ref water;

    /// <summary>Of the solid layers.</summary>
    public Vector<double> SlowestVs => slowestVs;

    /// <summary>The slowest Vs, or the water's speed if that is less.</summary>
    public Vector<double> SlowestBodyWave => HasWater
        ? Vector.MinNative(slowestVs, Vector<double>.One / Vector.SquareRoot(water.SlownessSquared))
        : slowestVs;

    /// <summary>The highest phase velocity of a guided mode: just under the half-space's Vs.</summary>
    public Vector<double> Ceiling => halfSpaceVs * (1 - 1e-13);

    public void SetLane(int lane, LayeredModel model)
    {
        int seabed = MakeRoom(model);
        if (model.HasWater)
        {
            Lane(ref water.Depth, lane) = model.Thickness[0];
            Lane(ref water.SlownessSquared, lane) = 1 / (model.Vp[0] * model.Vp[0]);
            Lane(ref water.Density, lane) = model.Density[0];
        }

        double slowest = double.MaxValue;
        for (int i = seabed; i < layers; i++)
        {
            ref LayerLanes layer = ref Layers[i - seabed];
            (double vp, double vs, double density) = (model.Vp[i], model.Vs[i], model.Density[i]);
            Lane(ref layer.Thickness, lane) = i < layers - 1 ? model.Thickness[i] : 0;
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
        int seabed = MakeRoom(model);
        if (model.HasWater)
        {
            water.Depth = Vector.Create(model.Thickness[0]);
            water.SlownessSquared = Vector.Create(1 / (model.Vp[0] * model.Vp[0]));
            water.Density = Vector.Create(model.Density[0]);
        }

        double slowest = double.MaxValue;
        for (int i = seabed; i < layers; i++)
        {
            (double vp, double vs, double density) = (model.Vp[i], model.Vs[i], model.Density[i]);
            Layers[i - seabed] = new LayerLanes
            {
                Thickness = Vector.Create(i < layers - 1 ? model.Thickness[i] : 0),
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

    /// <summary>Sizes the arrays for the model's solid layers, and returns the index of the first.</summary>
    private int MakeRoom(LayeredModel model)
    {
        int seabed = model.HasWater ? 1 : 0;
        if (model.HasWater != HasWater)
        {
            (Layers, Terms) = (new LayerLanes[layers - seabed], new LayerTerms[layers - seabed - 1]);
        }

        return seabed;
    }
}
