"""Run the example of Smith's paper: ``python -m sage_dl.demo``."""

from .examples import paper_example


def main() -> None:
    phi = paper_example()
    print("domain:  ", phi.domain_curve())
    print("kernel:  ", *phi.kernel_generators())
    print("conic:   ", phi.conic().defining_polynomial())
    print("cubic:   ", phi.cubic().defining_polynomial())
    print("codomain:", phi.codomain_curve())
    print("Weil polynomial of the domain:  ", phi.domain_curve().frobenius_polynomial())
    print("Weil polynomial of the codomain:", phi.codomain_curve().frobenius_polynomial())
    print("certificate and kernel verified:", phi.verify())


if __name__ == "__main__":
    main()
