using System.Numerics;
using System.Runtime.CompilerServices;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>
/// A compliance and its derivatives against wavenumber. Each block has six rows: real and imaginary parts of
/// three quantities. Block 0 starts with the compliance; block 1 + i has its derivatives by the logarithms of
/// layer i's Vs, Vp and thickness.
/// </summary>
internal sealed class ComplianceTable<T>(int layers, int wavenumbers)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Vs = 0, Vp = 1, Thickness = 2;

    private readonly T[] values = new T[(layers + 1) * BlockProduct<T>.Rows * wavenumbers];

    /// <summary>How many wavenumbers of each block are filled. Shorter waves do not reach its layer.</summary>
    public int[] Filled { get; } = new int[layers + 1];

    public int RowLength => wavenumbers;

    public ReadOnlySpan<T> Block(int block) => values.AsSpan(block * BlockProduct<T>.Rows * wavenumbers);

    /// <summary>Call it before the <see cref="Store"/>s of a block at rising wavenumbers.</summary>
    public void Reach(int block, int first)
    {
        for (int row = 0; row < BlockProduct<T>.Rows && Filled[block] < first; row++)
        {
            int start = ((block * BlockProduct<T>.Rows) + row) * wavenumbers;
            values.AsSpan((start + Filled[block])..(start + first)).Clear();
        }

        Filled[block] = first + Vector<T>.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(int block, int quantity, int first, ComplexLanes<T> value)
    {
        int start = (((block * BlockProduct<T>.Rows) + (2 * quantity)) * wavenumbers) + first;
        Span<T> both = values.AsSpan(start, wavenumbers + Vector<T>.Count);
        value.Re.StoreUnsafe(ref both[0]);
        value.Im.StoreUnsafe(ref both[wavenumbers]);
    }
}
