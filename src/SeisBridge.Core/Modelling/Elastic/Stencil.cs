using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<float>;

namespace SeisBridge.Modelling;

/// <summary>
/// Fourth-order staggered differences, in units of the inner weight 9/8. Each is taken half a step past the pointer.
/// </summary>
/// <remarks>
/// The fourth-order difference is the two-point difference less a 24th of its own second difference. Beside vacuum, that
/// correction is formed only between nodes that both carry stress. So nothing is read from the vacuum, rigid motion strains
/// nothing, and force stays the transpose of strain: energy is conserved and reciprocity holds under any topography.
/// </remarks>
internal static unsafe class Stencil
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static Lanes Difference(float* field, nint step) => Vector.MultiplyAddEstimate(
        Vector.Load(field + (2 * step)) - Vector.Load(field - step), new Lanes(-1f / 27), Vector.Load(field + step) - Vector.Load(field));

    /// <summary>The difference of a velocity, at the stress node whose modulus is pointed to.</summary>
    [MethodImpl(Inline)]
    public static Lanes SurfaceStrain(float* velocity, float* modulus, nint step)
    {
        Lanes before = Vector.Load(velocity), after = Vector.Load(velocity + step), middle = after - before;
        Lanes ahead = (Vector.Load(velocity + (2 * step)) - after - middle) & Carries(modulus + step);
        Lanes behind = (before - Vector.Load(velocity - step) - middle) & Carries(modulus - step);
        return (middle * (8f / 9)) - ((ahead + behind) * (1f / 27));
    }

    /// <summary>The difference of a stress; both pointers are to the same node.</summary>
    [MethodImpl(Inline)]
    public static Lanes SurfaceForce(float* stress, float* modulus, nint step)
    {
        Lanes before = Vector.Load(stress), after = Vector.Load(stress + step), middle = after - before;
        Lanes first = Carries(modulus), second = Carries(modulus + step), linked = middle & first & second;
        Lanes ahead = (Vector.Load(stress + (2 * step)) - after) & second & Carries(modulus + (2 * step));
        Lanes behind = (before - Vector.Load(stress - step)) & first & Carries(modulus - step);
        return (middle * (8f / 9)) - ((ahead + behind - linked - linked) * (1f / 27));
    }

    /// <summary>Advances the memory of an absorbing layer and returns the stretched difference.</summary>
    [MethodImpl(Inline)]
    public static Lanes Absorb(Lanes difference, float* memory, Lanes keep, Lanes gain)
    {
        Lanes remembered = Vector.MultiplyAddEstimate(keep, Vector.Load(memory), gain * difference);
        remembered.Store(memory);
        return difference + remembered;
    }

    /// <summary>Rounds the faint fringe ahead of a wave to zero, before it turns into slow subnormal numbers.</summary>
    [MethodImpl(Inline)]
    public static Lanes Flush(Lanes velocity) => velocity + new Lanes(1e-14f) - new Lanes(1e-14f);

    [MethodImpl(Inline)]
    private static Lanes Carries(float* modulus) => Vector.GreaterThan<float>(Vector.Load(modulus), Lanes.Zero);
}
