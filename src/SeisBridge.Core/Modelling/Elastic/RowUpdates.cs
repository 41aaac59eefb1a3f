using System.Numerics;
using System.Runtime.CompilerServices;
using static SeisBridge.Modelling.Stencil;
using Lanes = System.Numerics.Vector<float>;

namespace SeisBridge.Modelling;

/// <summary>The half steps of the velocity–stress scheme (Virieux 1986, Levander 1988) on one stretch of one row.</summary>
internal sealed unsafe class RowUpdates(GridMedium medium, Absorber sides, Absorber floor, Planes fields, double timeStep)
{
    public const int VelocityX = 0, VelocityZ = 1, StressXX = 2, StressZZ = 3, StressXZ = 4;

    private const int VelocityMemory = 5, StressMemory = 9, RelaxationMemory = 13;

    private readonly (float Keep, float Gain)[] relaxing = medium.Relaxation is { } relaxation
        ? [.. Enumerable.Range(0, Relaxation.Mechanisms).Select(mechanism => relaxation.Step(mechanism, timeStep))]
        : [];

    // As type arguments these switches cost nothing: the compiler makes one loop for each combination.
    private interface ISwitch
    {
        static abstract bool IsOn { get; }
    }

    public static int PlaneCount(GridMedium medium) => RelaxationMemory + (medium.Relaxation is null ? 0 : 3 * Relaxation.Mechanisms);

    public void Update(bool stress, int row, int start, int end, Zone zone)
    {
        switch (zone)
        {
            case Zone.Plain:
                Update<Off, Off, Off>(stress, row, start, end);
                break;
            case Zone.Side:
                Update<On, Off, Off>(stress, row, start, end);
                break;
            case Zone.Floor:
                Update<Off, On, Off>(stress, row, start, end);
                break;
            case Zone.Corner:
                Update<On, On, Off>(stress, row, start, end);
                break;
            default:
                Update<On, On, On>(stress, row, start, end);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes AbsorbAlongX(Lanes difference, float* memory, float* keep, nint toGain) =>
        Absorb(difference, memory, Vector.Load(keep), Vector.Load(keep + toGain));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes AbsorbAlongZ(Lanes difference, float* memory, float* keep, nint toGain) =>
        Absorb(difference, memory, new Lanes(*keep), new Lanes(keep[toGain]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Relax(Lanes drive, float* memory, (float Keep, float Gain) step)
    {
        Lanes before = Vector.Load(memory), after = Vector.MultiplyAddEstimate(before, new Lanes(step.Keep), drive * step.Gain);
        after.Store(memory);
        return before + after;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update<TSide, TFloor, TSurface>(bool stress, int row, int start, int end)
        where TSide : struct, ISwitch
        where TFloor : struct, ISwitch
        where TSurface : struct, ISwitch
    {
        if (!stress)
        {
            Velocities<TSide, TFloor, TSurface>(row, start, end);
        }
        else if (relaxing.Length == 0)
        {
            Stresses<TSide, TFloor, TSurface, Off>(row, start, end);
        }
        else
        {
            Stresses<TSide, TFloor, TSurface, On>(row, start, end);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Velocities<TSide, TFloor, TSurface>(int row, int start, int end)
        where TSide : struct, ISwitch
        where TFloor : struct, ISwitch
        where TSurface : struct, ISwitch
    {
        nint down = fields.Pitch, plane = fields.Size, sidePlane = sides.Values.Size, floorPlane = floor.Values.Size;
        float* field = fields.At(0, row, start), material = medium.Values.At(0, row, start);
        float* side = sides.Values.At(0, 0, start), level = floor.Values.At(0, 0, row);
        for (float* last = field + (end - start); field < last; field += Lanes.Count, material += Lanes.Count, side += Lanes.Count)
        {
            float* xx = field + (StressXX * plane) - 1, zz = field + (StressZZ * plane) - down, xz = field + (StressXZ * plane);
            float* axial = material + (GridMedium.Axial * plane), shear = material + (GridMedium.Shear * plane);
            Lanes xxAlongX = TSurface.IsOn ? SurfaceForce(xx, axial - 1, 1) : Difference(xx, 1);
            Lanes xzAlongX = TSurface.IsOn ? SurfaceForce(xz, shear, 1) : Difference(xz, 1);
            Lanes xzAlongZ = TSurface.IsOn ? SurfaceForce(xz, shear, down) : Difference(xz, down);
            Lanes zzAlongZ = TSurface.IsOn ? SurfaceForce(zz, axial - down, down) : Difference(zz, down);
            float* memory = field + (VelocityMemory * plane);
            if (TSide.IsOn)
            {
                xxAlongX = AbsorbAlongX(xxAlongX, memory, side, sidePlane);
                xzAlongX = AbsorbAlongX(xzAlongX, memory + plane, side + (Absorber.CentreKeep * sidePlane), sidePlane);
            }

            if (TFloor.IsOn)
            {
                zzAlongZ = AbsorbAlongZ(zzAlongZ, memory + (2 * plane), level, floorPlane);
                xzAlongZ = AbsorbAlongZ(xzAlongZ, memory + (3 * plane), level + (Absorber.CentreKeep * floorPlane), floorPlane);
            }

            Lanes horizontal = Vector.MultiplyAddEstimate(Vector.Load(material), xxAlongX + xzAlongZ, Vector.Load(field));
            Lanes vertical = Vector.MultiplyAddEstimate(Vector.Load(material + plane), xzAlongX + zzAlongZ, Vector.Load(field + plane));
            if (TSide.IsOn)
            {
                horizontal *= Vector.Load(side + (Absorber.FaceDrag * sidePlane));
                vertical *= Vector.Load(side + (Absorber.CentreDrag * sidePlane));
            }

            Flush(horizontal).Store(field);
            Flush(vertical).Store(field + plane);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Stresses<TSide, TFloor, TSurface, TLossy>(int row, int start, int end)
        where TSide : struct, ISwitch
        where TFloor : struct, ISwitch
        where TSurface : struct, ISwitch
        where TLossy : struct, ISwitch
    {
        nint down = fields.Pitch, plane = fields.Size, sidePlane = sides.Values.Size, floorPlane = floor.Values.Size;
        float* field = fields.At(0, row, start), axial = medium.Values.At(GridMedium.Axial, row, start);
        float* side = sides.Values.At(0, 0, start), level = floor.Values.At(0, 0, row);
        for (float* last = field + (end - start); field < last; field += Lanes.Count, axial += Lanes.Count, side += Lanes.Count)
        {
            float* vertical = field + plane, shear = axial + (2 * plane), memory = field + (StressMemory * plane);
            Lanes xAlongX = TSurface.IsOn ? SurfaceStrain(field, axial, 1) : Difference(field, 1);
            Lanes zAlongX = TSurface.IsOn ? SurfaceStrain(vertical - 1, shear, 1) : Difference(vertical - 1, 1);
            Lanes xAlongZ = TSurface.IsOn ? SurfaceStrain(field - down, shear, down) : Difference(field - down, down);
            Lanes zAlongZ = TSurface.IsOn ? SurfaceStrain(vertical, axial, down) : Difference(vertical, down);
            if (TSide.IsOn)
            {
                zAlongX = AbsorbAlongX(zAlongX, memory, side, sidePlane);
                xAlongX = AbsorbAlongX(xAlongX, memory + plane, side + (Absorber.CentreKeep * sidePlane), sidePlane);
            }

            if (TFloor.IsOn)
            {
                xAlongZ = AbsorbAlongZ(xAlongZ, memory + (2 * plane), level, floorPlane);
                zAlongZ = AbsorbAlongZ(zAlongZ, memory + (3 * plane), level + (Absorber.CentreKeep * floorPlane), floorPlane);
            }

            float* stress = field + (StressXX * plane);
            Lanes xx = Vector.Load(stress), zz = Vector.Load(stress + plane), xz = Vector.Load(stress + (2 * plane));
            Lanes distortion = xAlongZ + zAlongX;
            if (TLossy.IsOn)
            {
                float* defect = axial + (GridMedium.Defect * plane), relaxed = field + (RelaxationMemory * plane);
                Lanes axialDefect = Vector.Load(defect), lateralDefect = Vector.Load(defect + plane);
                Lanes driveXX = (axialDefect * xAlongX) + (lateralDefect * zAlongZ), driveZZ = (lateralDefect * xAlongX) + (axialDefect * zAlongZ);
                Lanes driveXZ = Vector.Load(defect + (2 * plane)) * distortion;
                foreach ((float Keep, float Gain) step in relaxing)
                {
                    xx -= Relax(driveXX, relaxed, step);
                    zz -= Relax(driveZZ, relaxed + plane, step);
                    xz -= Relax(driveXZ, relaxed + (2 * plane), step);
                    relaxed += 3 * plane;
                }
            }

            Lanes along = Vector.Load(axial), across = Vector.Load(axial + plane);
            xx = Vector.MultiplyAddEstimate(along, xAlongX, Vector.MultiplyAddEstimate(across, zAlongZ, xx));
            zz = Vector.MultiplyAddEstimate(along, zAlongZ, Vector.MultiplyAddEstimate(across, xAlongX, zz));
            xz = Vector.MultiplyAddEstimate(Vector.Load(shear), distortion, xz);
            if (TSide.IsOn)
            {
                Lanes centreDrag = Vector.Load(side + (Absorber.CentreDrag * sidePlane));
                (xx, zz, xz) = (xx * centreDrag, zz * centreDrag, xz * Vector.Load(side + (Absorber.FaceDrag * sidePlane)));
            }

            xx.Store(stress);
            zz.Store(stress + plane);
            xz.Store(stress + (2 * plane));
        }
    }

    private readonly struct On : ISwitch
    {
        public static bool IsOn => true;
    }

    private readonly struct Off : ISwitch
    {
        public static bool IsOn => false;
    }
}
