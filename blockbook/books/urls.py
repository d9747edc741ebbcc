from django.urls import path

from blockbook.books import closing_form, register_views, views

urlpatterns = [
    path("books/register/", register_views.train_register, name="train-register"),
    path("posts/<slug:post>/close-day/", closing_form.close_day, name="close-day"),
    path("posts/<slug:post>/books/block/", views.block_book, name="block-book"),
    path("posts/<slug:post>/books/es427/", views.safety_book, name="es427"),
    path("posts/<slug:post>/books/es460/", views.message_book, name="es460"),
    path("posts/<slug:post>/books/orders/", views.order_book, name="orders"),
    path("posts/<slug:post>/books/orders/<int:seq>/", views.order, name="order"),
]
