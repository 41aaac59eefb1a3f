using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.RockPhysics;

/// <summary>The full stiffness of a solid whose symmetry axis is x3.</summary>
public static class VoigtMatrix
{
    /// <summary>Fills a row of 6 × 6 values for each column of c11, c33, c12, c13 and c44.</summary>
    public static void Expand(Array2D<Complex> stiffness, Array2D<Complex> matrices)
    {
        InputException.RequireLength(matrices.Rows, stiffness.Columns, "matrices");
        for (int i = 0; i < stiffness.Columns; i++)
        {
            var solid = new Medium(stiffness[0, i], stiffness[1, i], stiffness[2, i], stiffness[3, i], stiffness[4, i], 1);
            ReadOnlySpan<Complex> matrix =
            [
                solid.C11, solid.C12, solid.C13, 0, 0, 0,
                solid.C12, solid.C11, solid.C13, 0, 0, 0,
                solid.C13, solid.C13, solid.C33, 0, 0, 0,
                0, 0, 0, solid.C44, 0, 0,
                0, 0, 0, 0, solid.C44, 0,
                0, 0, 0, 0, 0, solid.C66,
            ];
            matrix.CopyTo(matrices.Row(i));
        }
    }
}
