using static SeisBridge.Waveform.Solver.Lobatto;

namespace SeisBridge.Waveform.Solver;

/// <summary>A rectangle of elements, whose inner unknowns are eliminated together.</summary>
internal sealed class Front
{
    /// <summary>Its two halves; none if it is one element.</summary>
    public required Front[] Halves { get; init; }

    /// <summary>The first of the unknowns that it eliminates, which are consecutive.</summary>
    public required int First { get; init; }

    public required int Inner { get; init; }

    /// <summary>Only such fronts can hold a load.</summary>
    public required bool TouchesSurface { get; init; }

    /// <summary>The unknowns that it shares with other rectangles, rising.</summary>
    public int[] Outer { get; set; } = [];

    /// <summary>Where each of those is in its parent's matrix.</summary>
    public int[] InParent { get; set; } = [];

    /// <summary>For one element: which of the element's own unknowns each row of the matrix is.</summary>
    public int[] InElement { get; set; } = [];

    public int Size => Inner + Outer.Length;
}

/// <summary>
/// The order in which a mesh's unknowns are eliminated: by nested dissection (George, 1973), so a long line costs
/// in proportion to its length. It depends only on the mesh's shape, and threads may share it.
/// </summary>
internal sealed class Dissection
{
    private readonly int[] rank;
    private readonly List<Front> fronts = [];
    private readonly List<(int Column, int Row)> elements = [];
    private readonly List<int[]> outerNodes = [];
    private int ranked;

    /// <param name="columns">Of elements.</param>
    /// <param name="rows">Likewise.</param>
    /// <param name="components">The unknowns at a node.</param>
    public Dissection(int columns, int rows, int components)
    {
        (Columns, Rows, Components) = (columns, rows, components);
        rank = new int[((Order * columns) + 1) * NodeRows];
        Cut(0, columns, 0, rows);
        int element = 0;
        foreach ((Front front, int[] nodes) in fronts.Zip(outerNodes))
        {
            front.Outer = [.. UnknownsOf(nodes).Order()];
            int[] all = [.. Enumerable.Range(front.First, front.Inner), .. front.Outer];
            foreach (Front half in front.Halves)
            {
                half.InParent = Array.ConvertAll(half.Outer, unknown => Array.BinarySearch(all, unknown));
            }

            if (front.Halves is [])
            {
                int[] own = UnknownsOf(NodesOf(elements[element++]));
                front.InElement = Array.ConvertAll(all, unknown => Array.IndexOf(own, unknown));
            }
        }
    }

    public int Columns { get; }

    public int Rows { get; }

    public int Components { get; }

    public int Unknowns => rank.Length * Components;

    /// <summary>Each after its halves.</summary>
    public IReadOnlyList<Front> Fronts => fronts;

    /// <summary>In the order of their fronts.</summary>
    public IReadOnlyList<(int Column, int Row)> Elements => elements;

    private int NodeRows => (Order * Rows) + 1;

    /// <summary>The first unknown of the node that is so many nodes along and down.</summary>
    public int UnknownAt(int along, int down) => Components * rank[(along * NodeRows) + down];

    private int[] UnknownsOf(int[] nodes)
    {
        int[] unknowns = new int[nodes.Length * Components];
        for (int i = 0; i < unknowns.Length; i++)
        {
            unknowns[i] = (Components * rank[nodes[i / Components]]) + (i % Components);
        }

        return unknowns;
    }

    private int[] NodesOf((int Column, int Row) element) => [.. Enumerable.Range(0, ElementPoints).Select(
        point =>
        (((Order * element.Column) + (point / Points)) * NodeRows) + (Order * element.Row) + (point % Points))];

    private (Front Front, int[] Outer) Cut(int left, int right, int top, int bottom)
    {
        (int across, int down) = ((left + right) / 2, (top + bottom) / 2);
        (Front Front, int[] Outer)[] halves = right - left == 1 && bottom - top == 1 ? []
            : right - left >= bottom - top ? [Cut(left, across, top, bottom), Cut(across, right, top, bottom)]
            : [Cut(left, right, top, down), Cut(left, right, down, bottom)];
        if (halves is [])
        {
            elements.Add((left, top));
        }

        bool IsShared(int node) => Math.DivRem(node, NodeRows) is var (x, z)
            && ((left > 0 && x == Order * left) || (right < Columns && x == Order * right)
                || (top > 0 && z == Order * top) || (bottom < Rows && z == Order * bottom));
        int[] nodes = halves is [] ? NodesOf((left, top)) : [.. halves[0].Outer.Union(halves[1].Outer)];
        int first = ranked;
        foreach (int node in nodes.Where(node => !IsShared(node)))
        {
            rank[node] = ranked++;
        }

        fronts.Add(new Front
        {
            Halves = Array.ConvertAll(halves, half => half.Front),
            First = Components * first,
            Inner = Components * (ranked - first),
            TouchesSurface = top == 0,
        });
        outerNodes.Add(Array.FindAll(nodes, IsShared));
        return (fronts[^1], outerNodes[^1]);
    }
}
